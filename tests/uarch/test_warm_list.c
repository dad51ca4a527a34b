/* The list that warming works from. */
#include "tests/uarch/programs.h"

static WarmList list;

static int make_room(void **state) {
    (void)state;
    Error error;
    return !warm_room_create(WARM_LIST_ROWS, &list, &error);
}

static int free_room(void **state) {
    (void)state;
    free(list.fetches);
    return 0;
}

static void list_rows(WarmLister *lister, const Program *program, size_t first, size_t count) {
    Error error;
    Slice slice = {program->rows + first, NULL, count, program->count - first - count};
    assert_ok(warm_list(lister, &slice, &list, &error), &error);
}

static void only_an_access_that_changes_nothing_is_left_out(void **state) {
    (void)state;
    Program program = program_begin(8);
    emit_access(&program, LDR(1, 0), DATA, 8);
    emit_access(&program, LDR(1, 0), DATA + 8, 8);
    emit_access(&program, STR(1, 0), DATA + 16, 8);
    emit(&program, ADD(1, 1));
    emit_access(&program, STR(1, 0), DATA + 24, 8);
    emit_access(&program, STR(1, 0), DATA + 60, 8);
    emit_access(&program, STR(1, 0), DATA, 8);
    WarmLister lister = {0};
    list_rows(&lister, &program, 0, program.count);

    static const struct {
        size_t row;
        bool stores, spans;
    } kept[] = {{0, false, false}, {2, true, false}, {5, true, true}, {6, true, false}};
    assert_int_equal(list.access_count, COUNT_OF(kept));
    for (size_t i = 0; i < COUNT_OF(kept); i++) {
        assert_int_equal(list.accesses[i].line, DATA / LINE_BYTES);
        assert_int_equal(list.accesses[i].site_id, program.rows[kept[i].row].site->id);
        assert_int_equal(list.accesses[i].stores, kept[i].stores);
        assert_int_equal(list.accesses[i].to_last_line, kept[i].spans);
    }
    warm_lister_release(&lister);
    program_free(&program);
}

static void branches_know_their_place_among_the_fetches(void **state) {
    (void)state;
    Program program = program_begin(8);
    for (int round = 0; round < 2; round++) {
        emit(&program, CBZ(1, 64));
        emit_jump(&program, CODE + 124);
        emit(&program, ADD(1, 1));
        emit_jump(&program, CODE);
    }
    WarmLister lister = {0};
    list_rows(&lister, &program, 0, 4);
    assert_int_equal(list.new_site_count, 4);
    list_rows(&lister, &program, 4, 4);
    assert_int_equal(list.new_site_count, 0);

    const uint64_t lines[] = {CODE / LINE_BYTES, CODE / LINE_BYTES + 1, CODE / LINE_BYTES + 2};
    assert_int_equal(list.fetch_count, COUNT_OF(lines));
    assert_memory_equal(list.fetches, lines, sizeof lines);
    assert_int_equal(list.branch_count, 3);
    assert_int_equal(list.branches[0].next_pc, CODE + 4);
    assert_int_equal(list.branches[1].next_pc, CODE + 124);
    assert_int_equal(list.branches[1].fetches_before, 1);
    assert_int_equal(list.branches[2].fetches_before, 3);
    warm_lister_release(&lister);
    program_free(&program);
}

static void a_full_list_holds_the_worst_rows(void **state) {
    (void)state;
    Program program = program_begin(WARM_LIST_ROWS);
    for (uint64_t i = 0; i < WARM_LIST_ROWS; i++) {
        program.pc = CODE + i * LINE_BYTES;
        emit_access(&program, CBZ(1, 64), UINT64_MAX - i, MAX_ACCESS_BYTES);
    }
    WarmLister lister = {0};
    list_rows(&lister, &program, 0, WARM_LIST_ROWS);
    assert_int_equal(list.fetch_count, WARM_LIST_ROWS);
    assert_int_equal(list.access_count, WARM_LIST_ROWS);
    assert_int_equal(list.branch_count, WARM_LIST_ROWS);
    assert_int_equal(list.new_site_count, WARM_LIST_ROWS);
    assert_int_equal(list.accesses[0].to_last_line, MAX_ACCESS_BYTES / LINE_BYTES);
    warm_lister_release(&lister);
    program_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_an_access_that_changes_nothing_is_left_out),
        cmocka_unit_test(branches_know_their_place_among_the_fetches),
        cmocka_unit_test(a_full_list_holds_the_worst_rows),
    };
    return cmocka_run_group_tests(tests, make_room, free_room);
}
