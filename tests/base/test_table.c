#include "base/cells.h"
#include "base/random.h"
#include "base/table.h"
#include "base/text.h"
#include "tests/support/support.h"

#include <stdlib.h>
#include <string.h>

static const char *const required[] = {"name", "cpi|cycles per instruction", NULL};

/* Gives "name=cpi;" for each row, or the error. */
static Error read_bytes(const char *bytes, size_t size) {
    Error result = {""};
    Error error;
    int name;
    int cpi;
    Table *table = table_open(scratch_write_bytes("t.csv", bytes, size), required, &error);
    bool ok = table && table_find(table, required[0], &name, &error) &&
              table_find(table, required[1], &cpi, &error);
    for (bool more = true; ok && more;) {
        double value;
        ok = table_next(table, &more, &error) && (!more || table_real(table, cpi, &value, &error));
        if (ok && more)
            error_set(&result, "%s%s=%g;", result.message, table_cell(table, name), value);
    }
    table_close(table);
    return ok ? result : error;
}

#define assert_reads(text, expected)                                                               \
    assert_contains(read_bytes(text, sizeof(text) - 1).message, expected)

static void tables_read_however_they_were_saved(void **state) {
    (void)state;
    assert_reads("name,cpi\na,1.5\nb,2", "a=1.5;b=2;");
    assert_reads("\xef\xbb\xbfName , CPI\r\n\r\n a ,1.5\r\n,\r\nb,2\r\n", "a=1.5;b=2;");
    assert_reads("name,cpi\ra,1.5\rb,2\r", "a=1.5;b=2;");
    assert_reads("Results, May\n\nx;Cycles_per_instruction;name;\n;1,5;a;\n# b\n;2;b",
                 "a=1.5;b=2;");
    assert_reads("cpi\tname\n\"1.5\"\t\"a, \"\"b\"\"\nc\"\n", "a, \"b\"?c=1.5;");
    assert_reads("name,cpi\n\x80\xe9,1\n\xc3\xa9,2\n", "\xe2\x82\xac\xc3\xa9=1;\xc3\xa9=2;");
    assert_reads("\xff\xfen\0a\0m\0e\0,\0c\0p\0i\0\n\0\xe9\0,\0\x33\0", "\xc3\xa9=3;");
    assert_reads("\0n\0a\0m\0e\0,\0c\0p\0i\0\n\0a\0,\0\x33", "a=3;");
    assert_reads("name,cpi\na,\"1,234.5\"\nb,12 345\nc,\"0,125\"", "a=1234.5;b=12345;c=0.125;");
}

static void other_numbers_settle_what_a_mark_means(void **state) {
    (void)state;
    assert_reads("name;cpi\na;3.125\nb;0.5\n", "a=3.125;b=0.5;");
    assert_reads("name;cpi\na;3,125\nb;0,5", "a=3.125;b=0.5;");
    assert_reads("name\tcpi\na\t3.125\nb\t1.000.000\n", "a=3125;b=1e+06;");
    assert_reads("name,cpi\na,\"3,125\"\nb,\"1,000,000\"\n", "a=3125;b=1e+06;");
    assert_reads("name;cpi\na;3.125E-02\n", "a=0.03125;");
    assert_reads("name,cpi\na,3.125\n", "a=3.125;");
    assert_reads("name\tcpi\na\t3.125\nb\t0,5\n", "may be 3.125 or 3125");
    assert_reads("name;cpi\na;3.125\nb;0.5\nc;1.000.000\n", "may be 3.125 or 3125");
    assert_reads("name;cpi;gem5\na;3.125;24.0\n#b;0.5\n", "may be 3.125 or 3125");
}

static void a_column_s_proper_name_comes_before_an_alias(void **state) {
    (void)state;
    assert_reads("name,cycles per instruction,cpi\na,1,2\n", "a=2;");
}

static void what_is_unclear_is_refused_with_its_place(void **state) {
    (void)state;
    assert_reads("", "t.csv: the file is empty");
    assert_reads("a,1\n", "no header row; one must name the columns name,cpi");
    assert_reads("title\nname,ipc\n", "line 2: the header has no column 'cpi'");
    assert_reads("name,cpi,CPI\n", "columns 2 and 3 are both 'cpi'");
    assert_reads("name,cpi\na,1,5\n", "line 2: 3 cells, but the header has 2");
    assert_reads("name,cpi\n\na\n", "line 3, column cpi: the cell is empty");
    assert_reads("name;cpi\na;1.234\n", "may be 1.234 or 1234");
    assert_reads("name,cpi\na,\"1,234\"\n", "may be 1234 or 1.234");
    assert_reads("cpi,name\n#N/A,a\n", "'#N/A' is not a number");
    assert_reads("name,cpi\n\"a,1\nb,2\n", "line 2: a quote is never closed");
    assert_reads("name,cpi\n\"a\"b,1\n", "text follows a closing quote");
    assert_reads("PK\3\4", "save the sheet as CSV");
}

static void the_quick_split_agrees_with_the_careful_one(void **state) {
    (void)state;
    static const char alphabet[] = "0123abx,,,,;\t.-+= \"#\xc2\xa0";
    Random random = {1};
    int quick_rows = 0;
    for (int trial = 0; trial < 20000; trial++) {
        char rows[2][64] = {{0}};
        const char *cells[2][64];
        size_t length = random_below(&random, 30);
        char delimiter = ",;\t"[trial % 3];
        for (size_t i = 0; i < length; i++)
            rows[0][i] = rows[1][i] =
                alphabet[random_below(&random, sizeof alphabet - 1 - trial % 8)];
        int count = cells_split_plain(rows[0], length, delimiter, cells[0], 64);
        if (!count) {
            assert_memory_equal(rows[0], rows[1], sizeof rows[0]);
            continue;
        }
        quick_rows++;
        assert_int_equal(count, cells_split(rows[1], delimiter, cells[1], 64));
        for (int i = 0; i < count; i++)
            assert_string_equal(cells[0][i], cells[1][i]);
    }
    assert_true(quick_rows > 2000);
}

static void written_text_stays_text(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"plain", "plain"},
                                           {"a,\"b\"", "\"a,\"\"b\"\"\""},
                                           {"=1+1", "\"'=1+1\""},
                                           {"#1", "\"#1\""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[64] = "";
        FILE *file = fmemopen(text, sizeof text, "w");
        assert_non_null(file);
        csv_write_text(file, cases[i][0]);
        fclose(file);
        assert_string_equal(text, cases[i][1]);
    }
}

static void a_small_file_is_read_whole_up_to_a_limit(void **state) {
    (void)state;
    Error error;
    const char *path = scratch_write("t.yaml", "\xef\xbb\xbf# \xb5\r\na: 1");
    char *text = text_read_file(path, 100, &error);
    assert_ok(text, &error);
    assert_string_equal(text, "# \xc2\xb5\na: 1");
    free(text);
    assert_null(text_read_file(path, 4, &error));
    assert_error_contains(&error, "larger than the limit");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_read_however_they_were_saved),
        cmocka_unit_test(other_numbers_settle_what_a_mark_means),
        cmocka_unit_test(a_column_s_proper_name_comes_before_an_alias),
        cmocka_unit_test(what_is_unclear_is_refused_with_its_place),
        cmocka_unit_test(the_quick_split_agrees_with_the_careful_one),
        cmocka_unit_test(written_text_stays_text),
        cmocka_unit_test(a_small_file_is_read_whole_up_to_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
