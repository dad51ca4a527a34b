/* The tables of this folder list names in strings, with spaces between. */
#pragma once
#include <stdbool.h>
#include <string.h>

typedef struct Word {
    const char *start;
    size_t length;
} Word;

/* Moves `text` past the word. There is none, so its length is 0, at the end and at a `;`. */
static inline Word next_word(const char **text) {
    const char *start = *text + strspn(*text, " ");
    Word word = {start, strcspn(start, " ;")};
    *text = start + word.length;
    return word;
}

static inline bool word_is(Word word, const char *name) {
    return word.start[0] == name[0] && !strncmp(word.start, name, word.length) &&
           !name[word.length];
}

/* A listed word that ends in `*` stands for all that start like it. */
static inline bool words_include(const char *words, const char *name) {
    for (Word word; (word = next_word(&words)).length;)
        if (word.start[word.length - 1] == '*' ? !strncmp(word.start, name, word.length - 1)
                                               : word_is(word, name))
            return true;
    return false;
}
