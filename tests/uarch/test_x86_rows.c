/* Instructions of any length and with two accesses, in what the cores and the features share. */
#include "features/features.h"
#include "functrace/sites.h"
#include "tests/support/support.h"
#include "uarch/core/shared/code_map.h"

#include <stdlib.h>

enum { TABLE = 0x5000, STACK = 0x7ff8, ROWS = 4 };

static SiteTable *sites;
static Row rows[ROWS];

static const Site *site_of(uint64_t pc, const char *bytes) {
    Error error;
    Encoding encoding = encoding_of_bytes((const uint8_t *)bytes, (unsigned)strlen(bytes));
    const Site *site = sites_intern_encoding(sites, ISA_X86_64, pc, &encoding, &error);
    assert_ok(site, &error);
    return site;
}

/* add [rbx], rax; call [rbx]; ret; add [rbx], rax */
static int make_rows(void **state) {
    (void)state;
    Error error;
    sites = sites_create(&error);
    rows[0] = (Row){site_of(0x1001, "\x48\x01\x03"), .addr = TABLE, .size = 8};
    rows[1] = (Row){site_of(0x1004, "\xff\x13"), TABLE, 8, true, .size2 = 8, .addr2 = STACK};
    rows[2] = (Row){site_of(0x103f, "\xc3"), .addr = STACK, .size = 8, .taken = true};
    rows[3] = (Row){site_of(0x1006, "\x48\x01\x03"), .addr = TABLE, .size = 8};
    return 0;
}

static int free_rows(void **state) {
    (void)state;
    sites_free(sites);
    return 0;
}

static void code_is_found_at_any_byte(void **state) {
    (void)state;
    Error error;
    CodeMap map = {0};
    for (size_t i = 0; i < ROWS; i++)
        assert_ok(code_map_get(&map, rows[i].site, &error), &error);
    for (size_t i = 0; i < ROWS; i++)
        assert_ptr_equal(code_map_find(&map, rows[i].site->pc)->site, rows[i].site);
    assert_null(code_map_find(&map, 0x1005));
    unsigned bytes;
    assert_ptr_equal(code_map_next_branch(&map, 0x1001, &bytes)->site, rows[1].site);
    assert_int_equal(bytes, 3);
    assert_ptr_equal(code_map_next_branch(&map, 0x1006, &bytes)->site, rows[2].site);
    assert_null(code_map_next_branch(&map, 0x1043, &bytes));
    assert_int_equal(bytes, 61);
    code_map_release(&map);
}

static void both_accesses_are_warmed(void **state) {
    (void)state;
    Error error;
    WarmList list;
    WarmLister lister = {0};
    assert_ok(warm_room_create(1, &list, &error) &&
                  warm_list(&lister, &(Slice){rows + 1, NULL, 1, 1}, &list, &error),
              &error);
    assert_int_equal(list.access_count, 2);
    assert_true(list.accesses[0].line == TABLE / LINE_BYTES && !list.accesses[0].stores);
    assert_true(list.accesses[1].line == STACK / LINE_BYTES && list.accesses[1].stores);
    assert_int_equal(list.branches[0].next_pc, 0x103f);
    warm_lister_release(&lister);
    free(list.fetches);
}

static void calls_and_updates_in_memory_are_producers(void **state) {
    (void)state;
    Error error;
    Features features[ROWS];
    FeatureBuilder *builder = features_create(&error);
    assert_ok(builder, &error);
    features_build(builder, rows, ROWS, features);
    assert_int_equal(features[1].producers[MEMORY_PRODUCER], 1);
    assert_int_equal(features[2].producers[MEMORY_PRODUCER], 1);
    assert_int_equal(features[3].producers[MEMORY_PRODUCER], 3);
    features_free(builder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(code_is_found_at_any_byte),
        cmocka_unit_test(both_accesses_are_warmed),
        cmocka_unit_test(calls_and_updates_in_memory_are_producers),
    };
    return cmocka_run_group_tests(tests, make_rows, free_rows);
}
