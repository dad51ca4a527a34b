#include "base/cpu.h"
#include "tests/support/support.h"

#include <stdlib.h>

static void the_environment_caps_the_level(void **state) {
    (void)state;
    unsetenv("TAO_KERNELS");
    CpuLevel best = cpu_best();
    for (CpuLevel level = CPU_PLAIN; level < CPU_LEVELS; level++) {
        unsetenv("TAO_KERNELS");
        bool present = cpu_has(level);
        setenv("TAO_KERNELS", cpu_level_name(level), 1);
        assert_true(present ? cpu_best() == level : cpu_best() < level);
    }
    setenv("TAO_KERNELS", "unheard-of", 1);
    assert_int_equal(cpu_best(), best);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_environment_caps_the_level)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
