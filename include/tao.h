/* libtao predicts how AArch64, x86-64 and RISC-V instructions perform on a CPU design.
 *
 *     TaoError error;
 *     TaoResult result;
 *     TaoModel *model = tao_model_open("B", NULL, &error);
 *     if (model && tao_simulate(model, "func.trace", NULL, &result, &error))
 *         printf("CPI %.3f\n", result.total.cpi);
 *     else
 *         puts(error.message);
 *     tao_model_close(model);
 *
 * A call that fails returns false or NULL and fills `error`, which may be NULL. The library never
 * prints, exits or handles signals. Any number of threads may call it and share a TaoModel; a
 * TaoRun or a TaoRequest belongs to one thread at a time.
 *
 * A program built with this header works with every later library. No struct changes its size or
 * moves a field: new fields take the place of `reserved` ones, and new calls get new names. */
#ifndef TAO_H
#define TAO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TAO_API __attribute__((visibility("default")))

/* The version of this header. */
#define TAO_VERSION_MAJOR 0
#define TAO_VERSION_MINOR 1
#define TAO_VERSION_PATCH 0
#define TAO_VERSION_NUMBER (TAO_VERSION_MAJOR * 10000 + TAO_VERSION_MINOR * 100 + TAO_VERSION_PATCH)

/* The version of the library, as "0.1.0" and in the form of TAO_VERSION_NUMBER. */
TAO_API const char *tao_version(void);
TAO_API int tao_version_number(void);

/* Later versions may tell more kinds apart, so treat one that you do not know as the first. */
typedef enum TaoErrorCode {
    TAO_ERROR_FAILED = 1, /* a bad or missing input, or no memory */
    TAO_ERROR_MISUSE = 2, /* a wrong call, such as an option out of range */
    TAO_ERROR_STOPPED = 3 /* on_interval returned false, or the request was cancelled */
} TaoErrorCode;

typedef struct TaoError {
    TaoErrorCode code;
    char message[768]; /* one line: the file, the place and the cause. Its wording may change. */
} TaoError;

/* ---- A design, and the network that answers for it ---- */

typedef struct TaoModel TaoModel;

/* `design` is a design file, the name of a shipped design, or NULL for the default. `weights` is a
 * model file, or NULL for the one that `tao simulate` would take. */
TAO_API TaoModel *tao_model_open(const char *design, const char *weights, TaoError *error);

/* After every run that uses it has been freed. NULL is ignored. */
TAO_API void tao_model_close(TaoModel *model);

/* These texts last as long as the model. */
TAO_API const char *tao_model_path(const TaoModel *model);
TAO_API const char *tao_model_teacher(const TaoModel *model);
/* Reasons to trust it less for this design, one a line; "" if there are none. */
TAO_API const char *tao_model_warnings(const TaoModel *model);

/* ---- Simulating a trace file ---- */

typedef enum TaoMode {
    TAO_MODE_AUTO,     /* full for a short trace, sampled for a long one */
    TAO_MODE_FULL,     /* the network predicts every instruction */
    TAO_MODE_SAMPLED,  /* the network predicts a sample */
    TAO_MODE_REFERENCE /* the reference core alone */
} TaoMode;

typedef enum TaoIsa {
    TAO_ISA_AARCH64,
    TAO_ISA_X86_64,
    TAO_ISA_RISCV64,
    TAO_ISA_UNKNOWN /* of a trace that has no encodings and does not say */
} TaoIsa;

/* The CPI by cause. The parts sum to it, or are all zero if the model needs no reference core. */
typedef struct TaoCpiStack {
    double base, dependences, branch, icache, l2, memory;
} TaoCpiStack;

typedef struct TaoStatistics {
    uint64_t instructions;
    double cycles, cpi;
    double branch_mpki, l1d_mpki, l2_mpki, l1i_mpki, tlb_mpki; /* per thousand instructions */
    TaoCpiStack cpi_stack;
    double l3_mpki; /* 0 if the design has no L3 */
    double l3_cpi;  /* the part of cpi_stack.memory that is spent on hits in an L3 */
    uint64_t reserved[6];
} TaoStatistics;

/* Zero is the default of every field, so start from `TaoOptions options = {0}` or pass NULL. */
typedef struct TaoOptions {
    uint64_t skip;     /* instructions ignored */
    uint64_t warmup;   /* then instructions simulated but not counted */
    uint64_t count;    /* then instructions counted, by default all */
    uint64_t interval; /* instructions to each call of on_interval, by default 100,000 */
    TaoMode mode;
    int threads;      /* for tao_simulate, by default one. Results do not depend on it. */
    double tolerance; /* the sampling error to aim for, as a share of the cycles; at most 0.5 */
    uint64_t seed;    /* of the sample */

    /* These are called one at a time, but on any thread, and intervals come in order. What they
     * are passed lasts until they return. They must not throw, or use the run that called them.
     * on_interval returns false to make the run fail with TAO_ERROR_STOPPED. */
    bool (*on_interval)(void *context, const TaoStatistics *interval);
    void (*on_warning)(void *context, const char *line);
    void *context;

    uint64_t reserved[16]; /* must be zero */
} TaoOptions;

typedef struct TaoResult {
    TaoStatistics total;
    TaoMode mode;                  /* the one taken, never TAO_MODE_AUTO */
    uint64_t network_instructions; /* those that the network predicted */
    double cpi_low, cpi_high;      /* hold the teacher's CPI nine times in ten; NAN if unknown */
    double sampling_error;         /* the one reached, as `tolerance` is; 0 unless sampled */
    TaoIsa isa;
    int warning_count; /* of doubts about this result: on_warning is told each */
    /* How the traced program ended: -1 and 0 if that is unknown, and -1 and a number for a signal.
     */
    int exit_status, exit_signal;
    uint64_t reserved[14];
} TaoResult;

/* `trace` names a .trace file, or any other that `tao import` reads. With no `skip`, `warmup` or
 * `count`, gem5's markers in it choose what is counted. `result` is written only on success, and
 * may be NULL. */
TAO_API bool tao_simulate(const TaoModel *model, const char *trace, const TaoOptions *options,
                          TaoResult *result, TaoError *error);

/* ---- Simulating instructions as you produce them ---- */

/* One committed AArch64 instruction. A branch was taken if the next one's pc is not pc + 4. */
typedef struct TaoInstruction {
    uint64_t pc;      /* a multiple of 4 */
    uint64_t address; /* the lowest virtual address that it accessed */
    uint32_t encoding;
    uint32_t size; /* the bytes that its accesses span; 0 if it made none */
} TaoInstruction;

/* One of any ISA. A branch was taken if the next one's pc is not pc + length. Each turn of x86's
 * `rep` is an instruction. */
typedef struct TaoEncodedInstruction {
    uint64_t pc;
    /* As above. The second is for a later access apart from the first, as the push of `call [rbx]`.
     */
    uint64_t address, address2;
    uint32_t size, size2;
    uint8_t bytes[15]; /* as they lie in memory */
    uint8_t length;
} TaoEncodedInstruction;

typedef struct TaoRun TaoRun;

/* The options are copied. A run starts with cold caches, and works on the thread that calls it. */
TAO_API TaoRun *tao_run_start(const TaoModel *model, const TaoOptions *options, TaoError *error);

/* Instructions are copied, and results do not depend on how they are split among calls. Those
 * past `count` of the options are ignored. */
TAO_API bool tao_run_feed(TaoRun *run, const TaoInstruction *instructions, size_t count,
                          TaoError *error);

/* The same for any ISA. All the instructions of a run have one ISA. */
TAO_API bool tao_run_feed_encoded(TaoRun *run, TaoIsa isa,
                                  const TaoEncodedInstruction *instructions, size_t count,
                                  TaoError *error);

/* Once a run has finished or failed, it can only be freed. */
TAO_API bool tao_run_finish(TaoRun *run, TaoResult *result, TaoError *error);
TAO_API void tao_run_free(TaoRun *run); /* NULL is ignored */

/* ---- The program's options in, and its JSON out ---- */

typedef struct TaoRequest TaoRequest;

TAO_API TaoRequest *tao_request_create(TaoError *error);

/* Adds an option as the command line spells it, without its dashes: ("warmup", "1M"). A trace is
 * "trace", and "uarch-text" is a design file's contents. The texts are copied, and are checked by
 * the calls below. */
TAO_API bool tao_request_add(TaoRequest *request, const char *name, const char *value,
                             TaoError *error);

/* What `tao simulate --json` and `tao sweep --json` print, in UTF-8. It lasts until the request is
 * run again or freed. */
TAO_API const char *tao_request_simulate(TaoRequest *request, TaoError *error);
TAO_API const char *tao_request_sweep(TaoRequest *request, TaoError *error);

/* Makes the running call, and any later one, fail with TAO_ERROR_STOPPED. It returns at once, and
 * any thread or a signal handler may call it. */
TAO_API void tao_request_cancel(TaoRequest *request);
TAO_API void tao_request_free(TaoRequest *request); /* NULL is ignored */

#ifdef __cplusplus
}
#endif
#endif
