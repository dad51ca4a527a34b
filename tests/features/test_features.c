#include "features/access_distance.h"
#include "features/branch_history.h"
#include "features/dependences.h"
#include "features/groups.h"
#include "functrace/format/trace.h"
#include "tests/support/support.h"
#include "tests/support/synthetic.h"

static const uint32_t ADD_X0_X1_X2 = 0x8b020020, MOV_X1_1 = 0xd2800021, MOV_X2_1 = 0xd2800022,
                      STR_X0_X3 = 0xf9000060, LDR_X4_X3 = 0xf9400064, B_EQ = 0x54000040,
                      NOP = 0xd503201f;

static void build(const RawRow *rows, size_t count, Features *features) {
    Error error;
    Slice slice;
    TraceReader *reader = trace_open(trace_of_rows("rows.trace", rows, count), false, &error);
    FeatureBuilder *builder = features_create(&error);
    assert_ok(reader && builder && trace_next(reader, count, &slice, &error), &error);
    features_build(builder, slice.rows, count, features);
    features_free(builder);
    trace_close(reader);
}

static void registers_and_producers(void **state) {
    (void)state;
    const RawRow rows[] = {{0x38, .insn = MOV_X1_1},
                           {0x3c, .insn = MOV_X2_1},
                           {0x40, .insn = ADD_X0_X1_X2},
                           {0x44, 0x800, STR_X0_X3, .size = 8},
                           {0x48, 0x808, LDR_X4_X3, .size = 8},
                           {0x4c, 0x800, LDR_X4_X3, .size = 8}};
    Features features[COUNT_OF(rows)];
    build(rows, COUNT_OF(rows), features);
    assert_int_equal(features[2].registers, 7);
    assert_memory_equal(features[2].producers, ((uint8_t[]){1, 2, NO_PRODUCER, NO_PRODUCER}), 4);
    assert_int_equal(features[4].producers[MEMORY_PRODUCER], NO_PRODUCER);
    assert_int_equal(features[5].producers[MEMORY_PRODUCER], 2);
    assert_int_equal(features[1].flags, 0);
    assert_int_equal(features[2].flags, ROW_NEW_LINE);
    assert_int_equal(features[3].flags, ROW_ACCESSES);
}

static void branches_share_a_bucket_4096_bytes_apart(void **state) {
    (void)state;
    const RawRow rows[] = {{0x1000, .insn = B_EQ}, {0x1008, .insn = B_EQ}, {0x2000, .insn = B_EQ},
                           {0x2004, .insn = NOP},  {0x1000, .insn = B_EQ}, {0x1004, .insn = NOP}};
    Features features[COUNT_OF(rows)];
    build(rows, COUNT_OF(rows), features);
    assert_int_equal(features[0].branch_history, 0);
    assert_int_equal(features[1].branch_history, 0);
    assert_int_equal(features[2].branch_history, 1);
    assert_int_equal(features[4].branch_history, 2);
    assert_true(features[4].flags & ROW_USES_FLAGS);
    float agreement[BRANCH_OUTCOMES];
    branch_history_unfold(2, false, agreement);
    assert_true(agreement[0] == 1 && agreement[1] == -1 && agreement[31] == 1);
}

static void access_distances_reach_back_past_the_first_row(void **state) {
    (void)state;
    const Features rows[] = {{.address = 124, .flags = ROW_ACCESSES},
                             {0},
                             {.address = 100, .flags = ROW_ACCESSES},
                             {.address = 100, .flags = ROW_ACCESSES}};
    uint32_t addresses[ACCESS_DISTANCES + 1];
    float nearness[ACCESS_DISTANCES];
    access_list(rows, 3, 4, addresses);
    access_nearness(addresses, nearness);
    assert_near(nearness[63], 1, 1e-6);
    assert_near(nearness[62], 0.5, 1e-6);
    assert_near(nearness[61], 0, 1e-3);
}

static void distance_buckets_never_fall(void **state) {
    (void)state;
    for (unsigned distance = 1; distance <= NO_PRODUCER; distance++)
        assert_in_range(distance_bucket(distance) - distance_bucket(distance - 1), 0, 1);
    assert_int_equal(distance_bucket(NO_PRODUCER), DISTANCE_BUCKETS - 1);
    assert_int_equal(distance_bucket(NO_PRODUCER - 1), DISTANCE_BUCKETS - 2);
}

static void groups_are_read_and_written(void **state) {
    (void)state;
    Error error;
    unsigned features;
    for (unsigned mask = 1; mask <= FEATURES_ALL; mask++) {
        assert_ok(feature_groups_parse(feature_groups_format(mask).text, &features, &error),
                  &error);
        assert_int_equal(features, mask);
    }
    assert_ok(feature_groups_parse("no-design-context", &features, &error), &error);
    assert_int_equal(features, FEATURES_PAPER);
    assert_false(feature_groups_parse("opcode,", &features, &error));
    assert_false(feature_groups_parse("no-all", &features, &error));
    assert_false(feature_groups_parse("papers", &features, &error));
    assert_error_contains(&error, "'papers' is not a group");
}

static void a_histogram_tells_a_stream_from_a_reuse(void **state) {
    (void)state;
    enum { SHARES = 24, STRIDES = 60 };
    uint32_t addresses[ACCESS_DISTANCES + 1];
    float inputs[ACCESS_DISTANCES];
    for (uint32_t i = 0; i <= ACCESS_DISTANCES; i++)
        addresses[i] = 8 * i - 100;
    access_histogram(addresses, inputs);
    assert_true(inputs[3] > 0 && inputs[4] == 0); /* the nearest is 8 words away */
    assert_true(inputs[SHARES + 9] < 0.5F && inputs[SHARES + 10] == 0.5F);
    assert_memory_equal(inputs + STRIDES, ((float[]){1, 1, 1, 0}), 4 * sizeof(float));
    addresses[ACCESS_DISTANCES] = addresses[5];
    access_histogram(addresses, inputs);
    assert_true(inputs[0] == 0 && inputs[STRIDES] == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(registers_and_producers),
        cmocka_unit_test(a_histogram_tells_a_stream_from_a_reuse),
        cmocka_unit_test(branches_share_a_bucket_4096_bytes_apart),
        cmocka_unit_test(access_distances_reach_back_past_the_first_row),
        cmocka_unit_test(distance_buckets_never_fall),
        cmocka_unit_test(groups_are_read_and_written)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
