/* A climb from design to design. Screening ranks the moves in a socket, and the best few get a
 * timed trial, which alone decides: screening takes what wrong paths fetch for prefetches, and
 * sees neither lateness nor the cost of a prefetch that is never used. */
#include "transfer/parts/stand_ins.h"

#include "base/random.h"
#include "base/util.h"
#include "transfer/parts/screening.h"
#include "transfer/parts/trial.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_SCREENINGS = 700,
    MOST_TRIALS = 130 /* each of half the specimens */,
    TRIAL_ROWS = 3000000
};
enum { MOST_ROUNDS = 3, MOST_STEPS = 3, TIMED_PARTS = 3, TIMED_PARAMETERS = 2 };

/* A part, and a parameter, must remove this share of the loss, or it is taken for chance. */
static const double PART_COST = 0.01, PARAMETER_COST = 0.003;

/* A move that is worse by more than this share is not pursued, nor tried again later. */
static const double HOPELESS = 0.04;

/* A socket is looked at again once the loss has changed by this share. */
static const double STALE_AFTER = 0.02;

static const Socket SOCKETS[] = {
    {PLUGIN_PREDICTOR, 0},         {PLUGIN_PREFETCHER, CACHE_L1D}, {PLUGIN_PREFETCHER, CACHE_L2},
    {PLUGIN_PREFETCHER, CACHE_L3}, {PLUGIN_PREFETCHER, CACHE_L1I}, {PLUGIN_POLICY, CACHE_L1D},
    {PLUGIN_POLICY, CACHE_L1I},    {PLUGIN_POLICY, CACHE_L2},      {PLUGIN_POLICY, CACHE_L3}};

typedef enum Judge { BY_CACHES, BY_PREDICTOR, BY_FIRST_TRIAL, BY_SECOND_TRIAL } Judge;

typedef struct Verdict {
    uint64_t hash;
    double loss;
} Verdict;

typedef struct Search {
    Specimens *specimens;
    Design named, best;
    const Catalogue *catalogue;
    Trial trial;
    int screenings, trials, verdict_count, hopeless_count;
    Verdict verdicts[MOST_SCREENINGS + MOST_TRIALS];
    uint64_t hopeless[MOST_TRIALS]; /* hashes of moves */
    bool failed;
    Error *error;
} Search;

static bool measure(Search *search, const Design *design, Judge judge, double *loss) {
    Specimens *specimens = search->specimens;
    specimens->share_done =
        0.4 * search->screenings / MOST_SCREENINGS + 0.4 * search->trials / MOST_TRIALS;
    if (judge < BY_FIRST_TRIAL)
        return (judge == BY_CACHES ? screen_caches : screen_predictor)(specimens, design, loss,
                                                                       search->error);
    uint64_t rows = TRIAL_ROWS / (specimens->count - specimens->held_out_count);
    Among half = judge == BY_FIRST_TRIAL ? AMONG_FIRST_HALF : AMONG_SECOND_HALF;
    if (!trial_run(&search->trial, design, half, rows, search->error))
        return false;
    *loss = trial_likeness_loss(&search->trial, half);
    return true;
}

/* Of the keys that the judge sees. */
static uint64_t hash_for(const Design *design, Judge judge) {
    uint64_t hash = judge == BY_CACHES ? judge : (uint64_t)design->branch_predictor * 4 + judge;
    for (const KeyValue *given = design->given; given < design->given + design->given_count;
         given++) {
        const char *name = design_key((size_t)given->key);
        bool of_cache = name[0] == 'l' && isdigit((unsigned char)name[1]);
        if (judge >= BY_FIRST_TRIAL || of_cache == (judge == BY_CACHES))
            hash = hash_mix(hash_mix(hash + (uint32_t)given->key) + (uint32_t)given->value);
    }
    return hash;
}

/* Infinite once the budget is spent, or after a failure. */
static double loss_of(Search *search, const Design *design, Judge judge) {
    uint64_t hash = hash_for(design, judge);
    for (int i = 0; i < search->verdict_count; i++)
        if (search->verdicts[i].hash == hash)
            return search->verdicts[i].loss;
    int *spent = judge >= BY_FIRST_TRIAL ? &search->trials : &search->screenings;
    if (search->failed || *spent == (judge >= BY_FIRST_TRIAL ? MOST_TRIALS : MOST_SCREENINGS))
        return INFINITY;
    ++*spent;
    double loss = INFINITY;
    search->failed = !measure(search, design, judge, &loss);
    search->verdicts[search->verdict_count++] = (Verdict){hash, loss};
    return loss;
}

static double cost_of(Search *search, const Design *design, Judge judge) {
    Departures departures = departures_from(&search->named, design);
    return loss_of(search, design, judge) *
           (1 + PART_COST * departures.parts + PARAMETER_COST * departures.parameters);
}

static double timed_cost(Search *search, const Design *design) {
    return cost_of(search, design, BY_FIRST_TRIAL) + cost_of(search, design, BY_SECOND_TRIAL);
}

static Judge screen_for(Socket socket) {
    return socket.kind == PLUGIN_PREDICTOR ? BY_PREDICTOR : BY_CACHES;
}

typedef struct Rival {
    Design *design;
    double cost;
} Rival;

/* The moves from a design, the best by screening first. */
typedef struct Ranking {
    Moves moves;
    Rival *rivals;
    size_t count;
} Ranking;

static int compare_rivals(const void *left, const void *right) {
    const Rival *a = left, *b = right;
    return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost)
                              : (a->design > b->design) - (a->design < b->design);
}

typedef bool MoveLister(Moves *moves, const Design *from, Socket socket, Error *error);

static Ranking rank(Search *search, const Design *from, Socket socket, MoveLister *list) {
    Ranking ranking = {.moves = {.named = &search->named, .catalogue = search->catalogue}};
    search->failed = search->failed || !list(&ranking.moves, from, socket, search->error);
    size_t count = ranking.moves.designs.size / sizeof(Design);
    if (search->failed || !count)
        return ranking;
    search->failed = !(ranking.rivals = allocate(count, sizeof(Rival), search->error));
    for (Design *design = ranking.moves.designs.data; !search->failed && ranking.count < count;
         design++)
        ranking.rivals[ranking.count++] =
            (Rival){design, cost_of(search, design, screen_for(socket))};
    if (ranking.rivals)
        qsort(ranking.rivals, ranking.count, sizeof(Rival), compare_rivals);
    return ranking;
}

static void ranking_release(Ranking *ranking) {
    free(ranking->moves.designs.data);
    free(ranking->rivals);
}

static uint64_t hash_move(const Design *from, const Design *to) {
    uint64_t hash = 0;
    for (size_t key = 0; key < design_key_count(); key++)
        if (design_get(from, key) != design_get(to, key))
            hash = hash_mix(hash_mix(hash_mix(hash + key) + (uint32_t)design_get(from, key)) +
                            (uint32_t)design_get(to, key));
    return hash;
}

static void try_move(Search *search, const Design *from, const Design *to) {
    uint64_t move = hash_move(from, to);
    for (int i = 0; i < search->hopeless_count; i++)
        if (search->hopeless[i] == move)
            return;
    /* Most moves are plainly worse on the first half. */
    double ratio = cost_of(search, to, BY_FIRST_TRIAL) / cost_of(search, from, BY_FIRST_TRIAL);
    if (cost_of(search, to, BY_FIRST_TRIAL) <
        cost_of(search, &search->best, BY_FIRST_TRIAL) * (1 + HOPELESS / 2)) {
        ratio = timed_cost(search, to) / timed_cost(search, from);
        if (timed_cost(search, to) < timed_cost(search, &search->best))
            search->best = *to;
    }
    if (ratio > 1 + HOPELESS && search->hopeless_count < MOST_TRIALS)
        search->hopeless[search->hopeless_count++] = move;
}

static bool has_fdp(const Design *design, size_t key) {
    return strstr(design_format_value(key, design_get(design, key)).text, "fdp");
}

static bool starts_following_targets(const Design *from, const Design *to) {
    size_t key, decoupled;
    Error never;
    return design_find_key("l1i.prefetcher", &key, &never) && has_fdp(to, key) &&
           !has_fdp(from, key) && design_find_key("core.decoupled", &decoupled, &never) &&
           design_get(to, decoupled) == 1;
}

static bool changes_reach(const Design *from, const Design *to) {
    static const char *const names[] = {".degree", ".distance", ".deltas", ".go_on_percent"};
    for (size_t key = 0; key < design_key_count(); key++)
        for (size_t i = 0; design_get(from, key) != design_get(to, key) && i < COUNT_OF(names); i++)
            if (strstr(design_key(key), names[i]))
                return true;
    return false;
}

/* By screening: below 0 is better. */
static double change_by(Search *search, const Design *from, const Design *to, Socket socket) {
    return loss_of(search, to, screen_for(socket)) / loss_of(search, from, screen_for(socket)) - 1;
}

static void change_part(Search *search, Socket socket) {
    Design from = search->best;
    int parts = departures_from(&search->named, &from).parts, left = TIMED_PARTS;
    Ranking ranking = rank(search, &from, socket, moves_of_parts);
    for (const Rival *rival = ranking.rivals; rival < ranking.rivals + ranking.count; rival++) {
        int added = departures_from(&search->named, rival->design).parts - parts;
        /* Screening sees all that a policy does. */
        double bar = added > 0 || socket.kind == PLUGIN_POLICY ? -PART_COST / 4 : HOPELESS;
        if ((change_by(search, &from, rival->design, socket) < bar && left-- > 0) ||
            starts_following_targets(&from, rival->design))
            try_move(search, &from, rival->design);
    }
    ranking_release(&ranking);
}

/* Makes in `design` the changes by which `to` differs from `from`. */
static bool carry_over(Design *design, const Design *from, const Design *to) {
    for (size_t key = 0; key < design_key_count(); key++)
        if (design_get(from, key) != design_get(to, key))
            design_put(design, key, design_get(to, key));
    Error unbuildable;
    return design_check(design, &unbuildable);
}

/* Each change is made on top of those that were kept before it. */
static bool change_parameters(Search *search, Socket socket) {
    Design from = search->best;
    int left = TIMED_PARAMETERS;
    Ranking ranking = rank(search, &from, socket, moves_of_parameters);
    for (const Rival *rival = ranking.rivals; rival < ranking.rivals + ranking.count; rival++) {
        double change = change_by(search, &from, rival->design, socket);
        bool promising = changes_reach(&from, rival->design)
                             ? change < HOPELESS
                             : change < -PARAMETER_COST && left-- > 0;
        Design before = search->best, next = before;
        if (promising && carry_over(&next, &from, rival->design))
            try_move(search, &before, &next);
    }
    ranking_release(&ranking);
    return !design_equal(&from, &search->best);
}

/* The first round takes parts as they come, so that none is bent to cover for one that is missing.
 */
static void climb(Search *search) {
    double parts_at[COUNT_OF(SOCKETS)] = {0}, tuned_at[COUNT_OF(SOCKETS)] = {0};
    for (size_t turn = 0; turn < MOST_ROUNDS * COUNT_OF(SOCKETS); turn++) {
        if (search->trials == MOST_TRIALS || search->failed)
            return;
        size_t i = turn % COUNT_OF(SOCKETS), round = turn / COUNT_OF(SOCKETS);
        if (fabs(parts_at[i] / timed_cost(search, &search->best) - 1) > STALE_AFTER) {
            change_part(search, SOCKETS[i]);
            parts_at[i] = timed_cost(search, &search->best);
        }
        if (round && fabs(tuned_at[i] / timed_cost(search, &search->best) - 1) > STALE_AFTER) {
            for (int step = 0; step < MOST_STEPS && change_parameters(search, SOCKETS[i]); step++)
                continue;
            tuned_at[i] = timed_cost(search, &search->best);
        }
    }
}

bool stand_ins_search(Specimens *specimens, const Catalogue *catalogue, Design *design,
                      Error *error) {
    Search *search = allocate(1, sizeof *search, error);
    if (!search)
        return false;
    search->trial.specimens = search->specimens = specimens;
    search->named = search->best = *design;
    search->catalogue = catalogue;
    search->error = error;
    climb(search);
    bool ok = !search->failed;
    *design = search->best;
    free(search);
    return ok;
}
