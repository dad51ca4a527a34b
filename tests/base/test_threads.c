#include "base/threads.h"
#include "tests/support/support.h"

#include <pthread.h>

static void mark(void *context, int index) {
    ((int *)context)[index]++;
}

static void each_index_runs_once(void **state) {
    (void)state;
    enum { COUNT = MAX_THREADS + 2 };
    int marks[COUNT + 1] = {0};
    threads_run(0, mark, marks);
    threads_run(COUNT, mark, marks);
    for (int i = 0; i <= COUNT; i++)
        assert_int_equal(marks[i], i < COUNT);
}

static void meet(void *context, int index) {
    (void)index;
    pthread_barrier_wait(context);
}

/* Run one after another, they would wait for ever. */
static void indices_run_at_once(void **state) {
    (void)state;
    pthread_barrier_t barrier;
    assert_int_equal(pthread_barrier_init(&barrier, NULL, 4), 0);
    threads_run(4, meet, &barrier);
    assert_int_equal(pthread_barrier_destroy(&barrier), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_index_runs_once),
                                       cmocka_unit_test(indices_run_at_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
