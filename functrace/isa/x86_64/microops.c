/* Follows a recipe, in the notation of recipes.h, for one instruction. */
#include "base/util.h"
#include "functrace/isa/x86_64/opcodes.h"
#include "functrace/isa/x86_64/recipes.h"
#include "functrace/isa/x86_64/split.h"
#include "functrace/isa/x86_64/words.h"
#include "functrace/isa/x86_64/x86_64.h"

#include <limits.h>
#include <stdlib.h>

enum { OWN_CLASS = OPCLASS_COUNT, CONTROL_WRITE = UOP_SERIALIZE_AFTER | UOP_NON_SPECULATIVE };

typedef struct Unit {
    const char *name;
    uint8_t op_class, flags;
    uint16_t traits;
} Unit;

static const Unit units[] = {
    {"alu", OPCLASS_INT_ALU, 0, 0},
    {"op", OWN_CLASS, 0, 0},
    {"load", OPCLASS_MEM_READ, 0, 0},
    {"store", OPCLASS_MEM_WRITE, 0, 0},
    {"branch", OPCLASS_INT_ALU, 0, TRAIT_BRANCH},
    {"own", OPCLASS_MEM_READ, 0, TRAIT_LOAD_TO_WRITE},
    {"fload", OPCLASS_FLOAT_MEM_READ, 0, 0},
    {"fstore", OPCLASS_FLOAT_MEM_WRITE, 0, 0},
    {"prefetch", OPCLASS_MEM_READ, 0, 0},
    {"clean", OPCLASS_MEM_WRITE, 0, TRAIT_CLEAN},
    {"flush", OPCLASS_MEM_WRITE, 0, TRAIT_CLEAN | TRAIT_INVALIDATE},
    {"none", OPCLASS_NONE, 0, 0},
    {"constant", OPCLASS_FLOAT_ADD, 0, 0},
    {"move", OPCLASS_SIMD_MISC, 0, 0},
    {"logic", OPCLASS_SIMD_ALU, 0, 0},
    {"sum", OPCLASS_SIMD_ADD, 0, 0},
    {"skip", OPCLASS_INT_ALU, 0, TRAIT_MICRO_BRANCH}, /* to the last step; only an empty rep does */
    {"again", OPCLASS_INT_ALU, 0, TRAIT_MICRO_BRANCH}, /* back, for a rep's next turn */
    {"loop", OPCLASS_INT_ALU, 0, TRAIT_MICRO_BRANCH},  /* back, while a divide has bits left */
    {"jump", OPCLASS_INT_ALU, 0, TRAIT_MICRO_BRANCH},  /* ahead, and taken */
    {"fence", OPCLASS_INT_ALU, UOP_READ_BARRIER | UOP_WRITE_BARRIER, 0},
    {"read_fence", OPCLASS_INT_ALU, UOP_READ_BARRIER | UOP_SERIALIZE_AFTER, 0},
    {"write_fence", OPCLASS_INT_ALU, UOP_WRITE_BARRIER, 0},
    {"drain_before", OPCLASS_INT_ALU, UOP_SERIALIZE_BEFORE, 0},
    {"drain_after", OPCLASS_INT_ALU, UOP_SERIALIZE_AFTER, 0},
    {"certain", OPCLASS_INT_ALU, UOP_NON_SPECULATIVE, 0},
    {"control", OPCLASS_INT_ALU, CONTROL_WRITE, 0},
    {"op_control", OWN_CLASS, CONTROL_WRITE, 0},
    {"trap", OPCLASS_INT_ALU, UOP_TRAP, 0},
};

/* A name stands for `count` consecutive registers. */
typedef struct Registers {
    const char *name;
    uint8_t first, count;
} Registers;

static const Registers names[] = {
    {"flags", REG_FLAGS, 2},      {"cond", REG_FLAGS, 4},      {"zs", REG_FLAGS, 1},
    {"co", X86_CARRY, 1},         {"ec", X86_OWN_CARRY, 1},    {"ez", X86_OWN_ZERO, 1},
    {"rsp", REG_SP, 1},           {"rax", X86_RAX, 1},         {"rcx", X86_RCX, 1},
    {"rdx", X86_RDX, 1},          {"rbx", X86_RBX, 1},         {"rbp", X86_RBP, 1},
    {"rsi", X86_RSI, 1},          {"rdi", X86_RDI, 1},         {"st0", X86_ST0, 1},
    {"lo", X86_IMPLICIT, 1},      {"hi", X86_IMPLICIT + 1, 1}, {"quo", X86_IMPLICIT + 2, 1},
    {"rem", X86_IMPLICIT + 3, 1}, {"by", X86_IMPLICIT + 4, 1}, {"in", X86_IMPLICIT + 5, 1},
};

typedef struct Cook {
    X86Split *split;
    const char *steps;
    unsigned mark;  /* the micro-op after `:` */
    int stored;     /* the operand in memory that the steps have written, or -1 */
    unsigned spare; /* the general temporary that stands for an operand in memory */
    bool vector;    /* u1 and u2 stand for it instead */
    bool loaded;
} Cook;

/* How many times a divide goes round its loop again. A trace has no values, so this is typical. */
static uint8_t divide_repeats(const X86Instruction *instruction) {
    return instruction->whole.operand_width == 64 ? 1 : 0;
}

static void load_operand(Cook *cook, int index) {
    X86Split *split = cook->split;
    const ZydisDecodedOperand *operand = &split->instruction->operands[index];
    const char high_half[] = {(char)('a' + index), '\'', '\0'};
    bool halves = cook->vector && operand->size > 64 && strstr(cook->steps, high_half);
    for (unsigned half = 0; half <= halves; half++) {
        Microop load = microop_of_class(cook->vector ? OPCLASS_FLOAT_MEM_READ : OPCLASS_MEM_READ);
        load.offset = (uint8_t)(8 * half);
        load.bytes = halves ? 8 : 0;
        load.traits = operand->actions & ZYDIS_OPERAND_ACTION_MASK_WRITE ? TRAIT_LOAD_TO_WRITE : 0;
        x86_reads_address(split, &load);
        x86_writes(&load, cook->vector ? X86_U1 + half : cook->spare, operand->size);
        x86_emit(split, &load);
    }
    cook->loaded = true;
}

static unsigned operand_register(Cook *cook, int index, bool high, bool written) {
    const X86Instruction *instruction = cook->split->instruction;
    const ZydisDecodedOperand *operand = &instruction->operands[index];
    if (index >= instruction->whole.operand_count)
        return X86_NO_REGISTER;
    if (operand->type == ZYDIS_OPERAND_TYPE_REGISTER)
        return x86_half(x86_register(operand->reg.value), high);
    if (operand->type != ZYDIS_OPERAND_TYPE_MEMORY)
        return X86_NO_REGISTER;
    if (written)
        cook->stored = index;
    else if (!cook->loaded)
        load_operand(cook, index);
    return cook->vector ? X86_U1 + (unsigned)high : cook->spare;
}

static bool is_operand(Word word) {
    return word.start[0] >= 'a' && word.start[0] <= 'c' &&
           word.length == 1U + (word.start[1] == '\'');
}

/* A count of 0 means that the word names none. */
static Registers fixed_registers(Word word) {
    unsigned number = word.length == 2 ? (unsigned)(word.start[1] - '1') : UINT_MAX;
    if (word.start[0] == 't' && number <= X86_T7 - X86_T1)
        return (Registers){"", (uint8_t)(X86_T1 + number), 1};
    if (word.start[0] == 'u' && number < X86_HIGH_HALVES - X86_U1)
        return (Registers){"", (uint8_t)(X86_U1 + number), 1};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (word_is(word, names[i].name))
            return names[i];
    return (Registers){"", 0, 0};
}

/* `head` is a step's first word. */
static const Unit *unit_of(Word head) {
    Word name = {head.start, strcspn(head.start, " ;.@>*")};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (word_is(name, units[i].name))
            return &units[i];
    return NULL;
}

const char *x86_unknown_word(const char *steps) {
    for (; *steps; steps += *steps == ';') {
        Word word = next_word(&steps);
        if (word.length && !word_is(word, ":") && !unit_of(word))
            return word.start;
        while ((word = next_word(&steps)).length)
            if (!word_is(word, "=") && !word_is(word, "m") && !is_operand(word) &&
                !fixed_registers(word).count)
                return word.start;
    }
    return NULL;
}

/* `width` is 0 for a source. */
static void use_registers(Cook *cook, Microop *microop, Word word, unsigned width) {
    if (word_is(word, "m")) {
        x86_reads_address(cook->split, microop);
        return;
    }
    Registers registers = {.count = 1};
    if (is_operand(word))
        registers.first =
            (uint8_t)operand_register(cook, word.start[0] - 'a', word.length > 1, width);
    else
        registers = fixed_registers(word);
    for (unsigned reg = registers.first; reg < registers.first + registers.count; reg++) {
        if (width)
            x86_writes(microop, reg, width);
        else
            microop_reads(microop, reg);
    }
}

static Microop start_microop(const Cook *cook, const Unit *unit) {
    const X86Split *split = cook->split;
    Microop microop =
        microop_of_class(unit->op_class == OWN_CLASS ? x86_opcode(split->decoded->opcode)->op_class
                                                     : unit->op_class);
    microop.flags = unit->flags;
    microop.traits = unit->traits;
    if (!strcmp(unit->name, "prefetch"))
        microop.operation = OP_PREFETCH;
    if (!strcmp(unit->name, "loop") || !strcmp(unit->name, "again"))
        microop.micro_target = (uint8_t)cook->mark;
    if (!strcmp(unit->name, "loop"))
        microop.micro_repeats = divide_repeats(split->instruction);
    if (!strcmp(unit->name, "jump"))
        microop.micro_repeats = 1;
    return microop;
}

/* The number after `sign` in a step's first word. */
static unsigned modifier(Word head, char sign, unsigned otherwise) {
    const char *found = memchr(head.start, sign, head.length);
    return found ? (unsigned)strtoul(found + 1, NULL, 10) : otherwise;
}

static void cook_step(Cook *cook, Word head, const char **rest) {
    const X86Instruction *instruction = cook->split->instruction;
    Microop microop = start_microop(cook, unit_of(head));
    const ZydisDecodedOperand *access =
        microop.operation == OP_LOAD ? x86_first_access(instruction) : NULL;
    unsigned width = modifier(head, '.', access ? access->size : instruction->whole.operand_width);
    unsigned times = modifier(head, '*', 1);
    bool in_parts = memchr(head.start, '@', head.length) || times > 1;
    microop.access = memchr(head.start, '>', head.length) != NULL;
    bool sources = false;
    for (Word word; (word = next_word(rest)).length;) {
        if (word_is(word, "="))
            sources = true;
        else
            use_registers(cook, &microop, word, sources ? 0 : MAX(width, 8U));
    }
    for (unsigned i = 0; i < times; i++) {
        if (in_parts && microop.operation >= OP_LOAD) {
            microop.offset = (uint8_t)(modifier(head, '@', 0) + 8 * i);
            microop.bytes = 8;
        }
        x86_emit(cook->split, &microop);
    }
}

static void aim_forward_branches(const Cook *cook) {
    X86Split *split = cook->split;
    for (int i = 0; i < split->count; i++) {
        Microop *microop = &split->microops[i];
        if (microop->traits & TRAIT_MICRO_BRANCH && !microop->micro_target)
            microop->micro_target =
                (uint8_t)(microop->micro_repeats ? cook->mark : (unsigned)split->count - 1);
    }
}

static void cook_recipe(X86Split *split, const X86Recipe *recipe, bool vector) {
    /* A signed divide needs t1 for itself. */
    bool divides = split->instruction->whole.mnemonic == ZYDIS_MNEMONIC_IDIV ||
                   split->instruction->whole.mnemonic == ZYDIS_MNEMONIC_DIV;
    Cook cook = {.split = split,
                 .steps = recipe->steps,
                 .stored = -1,
                 .spare = divides ? X86_T8 : X86_T1,
                 .vector = vector};
    for (const char *rest = recipe->steps; *rest; rest += *rest == ';') {
        Word head = next_word(&rest);
        if (word_is(head, ":"))
            cook.mark = (unsigned)split->count;
        else if (head.length)
            cook_step(&cook, head, &rest);
    }
    if (cook.stored >= 0) {
        Microop store = microop_of_class(OPCLASS_MEM_WRITE);
        microop_reads(&store, cook.spare);
        x86_reads_address(split, &store);
        x86_emit(split, &store);
    }
    aim_forward_branches(&cook);
}

static char operand_letter(const ZydisDecodedOperand *operand) {
    if (operand->type != ZYDIS_OPERAND_TYPE_REGISTER)
        return operand->type == ZYDIS_OPERAND_TYPE_MEMORY ? 'm' : 'i';
    switch (ZydisRegisterGetClass(operand->reg.value)) {
    case ZYDIS_REGCLASS_XMM:
        return 'x';
    case ZYDIS_REGCLASS_X87:
        return 's';
    default:
        return x86_register(operand->reg.value) < REG_V0 ? 'r' : '-';
    }
}

static bool operands_match(const X86Split *split, const char *pattern) {
    if (!strcmp(pattern, "rep"))
        return split->decoded->traits & INSN_REPEATS;
    const X86Instruction *instruction = split->instruction;
    int i = 0;
    for (Word word; (word = next_word(&pattern)).length; i++) {
        const ZydisDecodedOperand *operand = &instruction->operands[i];
        if (i >= instruction->whole.operand_count_visible ||
            (word.start[0] != '?' && word.start[0] != operand_letter(operand)) ||
            (word.length > 1 && strtoul(word.start + 1, NULL, 10) != operand->size))
            return false;
    }
    return true;
}

static const X86Recipe *find_recipe(const X86Split *split, const X86Recipe *recipes) {
    const char *name = x86_opcode(split->decoded->opcode)->name;
    bool listed = false;
    for (const X86Recipe *recipe = recipes; recipe->steps; recipe++) {
        if (recipe->opcodes)
            listed = words_include(recipe->opcodes, name);
        if (listed && operands_match(split, recipe->operands))
            return recipe;
    }
    return NULL;
}

int x86_64_split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                 Microop microops[MAX_MICROOPS]) {
    (void)version;
    X86Instruction instruction;
    if (!x86_parse(encoding, &instruction))
        instruction = (X86Instruction){.whole.operand_width = 64};
    X86Split split = {.instruction = &instruction, .decoded = decoded, .microops = microops};
    const X86Recipe *general = find_recipe(&split, x86_general_recipes), *vector = NULL;
    if (!general && !(decoded->traits & INSN_UNTAUGHT_VECTOR))
        vector = find_recipe(&split, x86_vector_recipes);
    if (general || vector)
        cook_recipe(&split, general ? general : vector, vector != NULL);
    else
        x86_split_by_operands(&split);
    return split.count;
}
