/* Kernels of calls, branches and library code, which those in kernels.c lack.
 *
 *     aarch64-linux-gnu-gcc -O2 -static branchy.c -o branchy
 *     branchy NAME ROUNDS     NAME is interpret, tree, sort, text or mix
 *
 * A round is some tens of thousands of instructions.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state = 88172645463325252U, sink;

static uint32_t draw(void) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    return state >> 33;
}

typedef struct Node Node;
struct Node {
    Node *left, *right;
    uint32_t value;
    uint32_t (*evaluate)(const Node *node, uint32_t x);
};

static uint32_t constant(const Node *node, uint32_t x) {
    (void)x;
    return node->value;
}

static uint32_t variable(const Node *node, uint32_t x) {
    return x >> node->value % 8;
}

static uint32_t sum(const Node *node, uint32_t x) {
    return node->left->evaluate(node->left, x) + node->right->evaluate(node->right, x);
}

static uint32_t product(const Node *node, uint32_t x) {
    return node->left->evaluate(node->left, x) * node->right->evaluate(node->right, x + 1);
}

static uint32_t choice(const Node *node, uint32_t x) {
    const Node *chosen = x >> node->value % 8 & 1 ? node->left : node->right;
    return chosen->evaluate(chosen, x) ^ node->value;
}

static Node *new_node(uint32_t value) {
    Node *node = calloc(1, sizeof *node);
    if (!node)
        abort();
    node->value = value;
    return node;
}

static void free_nodes(Node *node) {
    if (!node)
        return;
    free_nodes(node->left);
    free_nodes(node->right);
    free(node);
}

static Node *random_expression(int depth) {
    static uint32_t (*const kinds[])(const Node *, uint32_t) = {constant, variable, sum,
                                                                product,  choice,   sum};
    Node *node = new_node(draw());
    uint32_t kind = depth > 4 ? 2 + draw() % 4 : draw() % (depth ? 6 : 2);
    node->evaluate = kinds[kind];
    if (kind >= 2) {
        node->left = random_expression(depth - 1);
        node->right = random_expression(depth - 1);
    }
    return node;
}

static void interpret(void) {
    Node *expression = random_expression(7);
    for (uint32_t x = 0; x < 60; x++)
        sink += expression->evaluate(expression, x);
    free_nodes(expression);
}

/* A search tree that keeps growing, until it outgrows the caches. */
static void tree(void) {
    static Node *root;
    for (int i = 0; i < 150; i++) {
        uint32_t key = draw() % 60000;
        Node **link = &root;
        while (*link && (*link)->value != key)
            link = key < (*link)->value ? &(*link)->left : &(*link)->right;
        if (*link)
            sink++;
        else
            *link = new_node(key);
    }
}

static int compare_keys(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void sort(void) {
    enum { KEYS = 200 };
    uint32_t keys[KEYS], disorder = 1U << draw() % 10;
    for (uint32_t i = 0; i < KEYS; i++)
        keys[i] = i + draw() % disorder;
    qsort(keys, KEYS, sizeof *keys, compare_keys);
    sink += keys[KEYS / 2];
}

/* The C library's formatting and parsing cover far more code than any loop here. */
static void text(void) {
    static const char *const names[] = {"width", "latency", "ways", "size", "entries"};
    for (int i = 0; i < 10; i++) {
        char line[80], *rest = NULL;
        snprintf(line, sizeof line, "%-8s = %u, %.*g", names[draw() % 5], draw() >> draw() % 30,
                 (int)(draw() % 9), (double)draw() / 977);
        sink += strtoul(line + strcspn(line, "=") + 1, &rest, 10);
        sink += (uint64_t)strtod(rest + 1, NULL) + (strstr(line, "ten") != NULL);
    }
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } kernels[] = {{"interpret", interpret}, {"tree", tree}, {"sort", sort}, {"text", text}};
    enum { KERNELS = sizeof kernels / sizeof *kernels };
    int pick = 0;
    while (argc == 3 && pick < KERNELS && strcmp(argv[1], kernels[pick].name) != 0)
        pick++;
    if (argc != 3 || (pick == KERNELS && strcmp(argv[1], "mix") != 0)) {
        fputs("usage: branchy interpret|tree|sort|text|mix ROUNDS\n", stderr);
        return 2;
    }
    for (long rounds = strtol(argv[2], NULL, 10); rounds > 0; rounds--)
        kernels[pick < KERNELS ? (uint32_t)pick : draw() % KERNELS].run();
    printf("%llu\n", (unsigned long long)sink);
    return 0;
}
