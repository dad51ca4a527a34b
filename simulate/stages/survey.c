#include "simulate/stages/survey.h"

#include "base/random.h"
#include "base/util.h"

enum { STRIDE = 16 };

/* The last turn of a `rep` accesses nothing. */
static bool lacks_address(const Row *row) {
    unsigned traits = row->site->decoded.traits;
    return !row->size && traits & (INSN_READS | INSN_WRITES) && !(traits & INSN_REPEATS);
}

static inline void mix_add(InstructionMix *mix, const Row *row, uint32_t weight) {
    const Decoded *decoded = &row->site->decoded;
    mix->opcodes[decoded->opcode] += weight;
    mix->classes[decoded->insn_class] += weight;
    mix->without_address += lacks_address(row) ? weight : 0;
    mix->untaught_vectors += decoded->traits & INSN_UNTAUGHT_VECTOR ? weight : 0;
    mix->value_timed += decoded->traits & INSN_VALUE_TIMED ? weight : 0;
}

static void survey_slice(InstructionMix *mix, const Row *rows, uint64_t first, double weight,
                         Sample *slice, Signature *signature) {
    /* A short slice may be the whole trace, and then no row should be missed. */
    uint32_t stride = slice->rows == SLICE_ROWS ? STRIDE : 1;
    uint64_t jitter = hash_mix(first); /* so that no loop keeps in step with the stride */
    for (uint32_t row = 0; row < slice->rows; row += stride) {
        jitter = jitter * 6364136223846793005U + 1;
        const Row *seen = &rows[row + (jitter >> 32 & (stride - 1))];
        const Site *site = seen->site;
        signature_add(signature, site->pc & ~(uint64_t)31);
        slice->code[((site->pc >> 6) * 0x9e3779b97f4a7c15U >> 56) * CODE_PLACES >> 8] += stride;
        mix_add(mix, seen, (uint32_t)(weight * stride + 0.5));
    }
}

void survey_job(CodeSurvey *survey, Job *job) {
    Signature signature = {{0}};
    for (size_t i = 0; i < job_slice_count(job); i++)
        survey_slice(&survey->mix, job->rows + i * SLICE_ROWS, job->first + i * SLICE_ROWS,
                     job->weight, &job->slices[i], &signature);
    job->phase = phases_classify(&survey->phases, &signature);
    for (size_t i = 0; i < job_slice_count(job); i++)
        job->slices[i].phase = job->phase;
}

void survey_match_phases(PhaseDetector *whole, const PhaseDetector *part, int numbers[MAX_PHASES]) {
    for (int phase = 0; phase < part->count; phase++) {
        numbers[phase] = PHASE_NONE;
        for (int seen = 0; seen < PHASE_STABLE_INTERVALS && numbers[phase] == PHASE_NONE; seen++)
            numbers[phase] = phases_classify(whole, &part->known[phase]);
    }
}

void survey_add_mix(InstructionMix *sum, const InstructionMix *part) {
    for (int opcode = 0; opcode < OPCODE_LIMIT; opcode++)
        sum->opcodes[opcode] += part->opcodes[opcode];
    for (int insn_class = 0; insn_class < CLASS_COUNT; insn_class++)
        sum->classes[insn_class] += part->classes[insn_class];
    sum->untaught_vectors += part->untaught_vectors;
    sum->without_address += part->without_address;
    sum->value_timed += part->value_timed;
    for (int colouring = 0; colouring < COLOURINGS; colouring++)
        sum->code_misses[colouring] += part->code_misses[colouring];
}

bool survey_mix(TraceReader *reader, uint64_t first, uint64_t count, InstructionMix *mix,
                Error *error) {
    enum { PLACES = 16, ROWS_AT_EACH = 50000 };
    uint64_t step = MAX(count / PLACES, ROWS_AT_EACH);
    for (uint64_t done = 0; done < count; done += step) {
        if (!trace_seek(reader, first + done, error))
            return false;
        Slice slice = {.count = 1};
        for (uint64_t left = MIN(count - done, ROWS_AT_EACH); left && slice.count;
             left -= slice.count) {
            if (!trace_next(reader, left, &slice, error))
                return false;
            for (size_t i = 0; i < slice.count; i++)
                mix_add(mix, &slice.rows[i], 1);
        }
    }
    return true;
}
