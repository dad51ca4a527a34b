#include "uarch/core/shared/names.h"

static NamedFrame *current_frame(NamedMemory *memory) {
    return &memory->frames[memory->depth % NAMED_FRAMES];
}

void named_memory_clear(NamedMemory *memory) {
    memory->depth = 0;
    memory->stored = 0;
    memory->frames[0].saved = 0;
}

static bool moves_stack_pointer(const Decoded *decoded) {
    return memchr(decoded->destinations, REG_SP, decoded->destination_count) != NULL;
}

static void save_registers(const Names *names, NamedFrame *frame, const Site *site) {
    for (unsigned i = 0; i < site->decoded.source_count; i++) {
        unsigned source = site->decoded.sources[i];
        if (source >= REG_SP)
            continue;
        frame->saved |= 1U << source;
        frame->values[source] = names->of[source];
        frame->offsets[source] = site->base_offset;
    }
}

/* A push and its pop have different offsets, since each moves the stack pointer. */
static void restore_registers(Names *names, const NamedFrame *frame, const Site *site) {
    const Decoded *decoded = &site->decoded;
    for (unsigned i = 0; i < decoded->destination_count; i++) {
        unsigned destination = decoded->destinations[i];
        if (destination < REG_SP && frame->saved >> destination & 1 &&
            (frame->offsets[destination] == site->base_offset || moves_stack_pointer(decoded)))
            names->of[destination] = frame->values[destination];
    }
}

static Name name_stack_access(Names *names, NamedMemory *memory, const Site *site) {
    if (site->decoded.insn_class == CLASS_STORE)
        save_registers(names, current_frame(memory), site);
    Name name = name_instruction(names, site);
    if (site->decoded.insn_class == CLASS_LOAD)
        restore_registers(names, current_frame(memory), site);
    return name;
}

static Name name_heap_access(Names *names, NamedMemory *memory, const Site *site, Name base) {
    const Decoded *decoded = &site->decoded;
    Name place = (base + (Name)site->base_offset) * 0x9e3779b1U;
    unsigned slot = place / (UINT32_MAX / NAMED_STORES + 1);
    Name name = name_instruction(names, site);
    if (decoded->traits & INSN_READS && memory->stored >> slot & 1 &&
        memory->stores[slot].place == place) {
        name += memory->stores[slot].value;
        for (unsigned i = 0; i < decoded->destination_count; i++)
            names->of[decoded->destinations[i]] = name;
    }
    if (decoded->traits & INSN_WRITES) {
        memory->stores[slot] = (NamedStore){place, name};
        memory->stored |= (uint64_t)1 << slot;
    }
    return name;
}

static void enter_function(const Names *names, NamedMemory *memory) {
    memory->depth++;
    current_frame(memory)->saved = 0;
    current_frame(memory)->stack_pointer = names->of[REG_SP];
}

static void leave_function(Names *names, NamedMemory *memory) {
    if (!memory->depth) {
        memory->frames[0].saved = 0;
        return;
    }
    names->of[REG_SP] = current_frame(memory)->stack_pointer;
    memory->depth--;
}

Name name_through_memory(Names *names, NamedMemory *memory, const Site *site, Name base) {
    unsigned insn_class = site->decoded.insn_class;
    if (site->base_offset != NO_BASE_OFFSET && !class_is_branch(insn_class))
        return site->base_register == REG_SP ? name_stack_access(names, memory, site)
                                             : name_heap_access(names, memory, site, base);
    if (insn_class == CLASS_CALL || insn_class == CLASS_CALL_INDIRECT)
        enter_function(names, memory);
    Name name = name_instruction(names, site);
    if (insn_class == CLASS_RETURN)
        leave_function(names, memory);
    return name;
}
