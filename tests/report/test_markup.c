#include "report/markup.h"
#include "tests/support/support.h"

#include <stdlib.h>

static void text_stays_text_and_stays_valid_xml(void **state) {
    (void)state;
    const char *cases[][2] = {
        {"<a b=\"c\" d='e'>&", "&#60;a b=&#34;c&#34; d=&#39;e&#39;&#62;&#38;"},
        {"caf\xc3\xa9\n", "caf\xc3\xa9\n"},
        {"\x1b\xff\xc3", "&#xfffd;&#xfffd;&#xfffd;"},
        {"\xef\xbf\xbf!", "&#xfffd;!"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *written = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&written, &size);
        markup_text(file, cases[i][0]);
        fclose(file);
        assert_string_equal(written, cases[i][1]);
        free(written);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_stays_text_and_stays_valid_xml),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
