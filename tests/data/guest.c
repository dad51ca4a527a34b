/* An AArch64 program for the recorder's tests. Its first argument says what it does. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile long counter;
static long *volatile nowhere;
static sigjmp_buf recovery;

__attribute__((noinline)) static void *busy_function(void *unused) {
    for (int i = 0; i < 1000000; i++)
        counter++;
    return unused;
}

static void recover(int number) {
    siglongjmp(recovery, number);
}

static void echo(int argc, char **argv) {
    for (int i = 0; i < argc; i++)
        printf("[%s]", argv[i]);
    printf("[%s]", getenv("GREETING"));
    for (int c = getchar(); c != EOF; c = getchar())
        putchar(c);
}

_Noreturn static void fault_forever(void) {
    signal(SIGSEGV, recover);
    sigsetjmp(recovery, 1);
    for (;;)
        counter += *nowhere;
}

int main(int argc, char **argv) {
    const char *task = argc > 1 ? argv[1] : "";
    pthread_t thread;
    if (strcmp(task, "echo") == 0) {
        echo(argc, argv);
    } else if (strcmp(task, "thread") == 0) {
        if (pthread_create(&thread, NULL, busy_function, NULL) == 0)
            pthread_join(thread, NULL);
    } else if (strcmp(task, "fork") == 0) {
        if (fork() == 0)
            busy_function(NULL);
        wait(NULL);
    } else if (strcmp(task, "exec") == 0) {
        execl("/bin/sh", "sh", "-c", "exit 5", NULL);
    } else if (strcmp(task, "faults") == 0) {
        fault_forever();
    } else if (strcmp(task, "sleep") == 0) {
        puts("asleep");
        fflush(stdout);
        sleep(60);
    } else {
        for (int descriptor = 3; descriptor < 100; descriptor++)
            close(descriptor);
        busy_function(NULL);
    }
    return 0;
}
