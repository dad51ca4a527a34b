/* From TAGE's settings to the constants of its lanes. */
#include "base/cpu.h"
#include "uarch/branch/tage/tage.h"

#include <stdlib.h>
#include <string.h>

/* Bit n: table n exists. Only the middle lengths have both tables of their pair. */
static const struct {
    int count, first_long;
    uint64_t present;
} paired_tables[] = {[TAGE_8KB] = {30, 11, 0x555fffd4}, [TAGE_64KB] = {36, 13, 0x11157ffe44}};

/* A geometric series. */
static uint32_t history_length(const TageSettings *settings, int rank, int count) {
    double ratio = (double)settings->max_history / settings->min_history;
    return (uint32_t)lround(settings->min_history * pow(ratio, (double)rank / (count - 1)));
}

/* gem5 shifts 32-bit integers by counts that may be too large or negative, and its hosts take such
 * a count modulo 32. */
static uint32_t wrapped(int count) {
    return (uint32_t)count % 32;
}

/* `table` is the lane's first. */
static void shape_lane(Tage *tage, int lane, int table, uint32_t length, int row_bits,
                       int tag_bits) {
    TageGeometry *geometry = &tage->geometry;
    const int plain_bits[TAGE_FOLDS] = {row_bits, tag_bits, tag_bits - 1};
    const int longer_bits[TAGE_FOLDS] = {lane % 2 ? 19 : 17, 13, 11};
    geometry->length[lane] = length;
    for (int which = 0; which < TAGE_FOLDS; which++) {
        uint32_t bits = (uint32_t)(geometry->mixes_more ? longer_bits : plain_bits)[which];
        geometry->fold_bits[which][lane] = bits;
        tage->most_folded = MIN(tage->most_folded, bits);
        geometry->fold_mask[which][lane] = low_bits(bits);
        geometry->fold_exit[which][lane] = length % bits;
    }
    /* A rotation by the row's width changes nothing. */
    int turn = geometry->paired ? MIN(table, row_bits) : table;
    geometry->path_mask[lane] = low_bits(MIN(length, (uint32_t)tage->settings.path_bits));
    geometry->path_left[lane] = (uint32_t)turn;
    geometry->path_right[lane] = wrapped(row_bits - turn);
    geometry->pc_shift[lane] = wrapped(abs(row_bits - table) + 1);
    geometry->row_bits[lane] = (uint32_t)row_bits;
    geometry->row_mask[lane] = low_bits((unsigned)row_bits);
    geometry->tag_bits[lane] = (uint32_t)tag_bits;
    geometry->tag_mask[lane] = low_bits((unsigned)tag_bits);
}

static void place_table(Tage *tage, int table, int place) {
    tage->places[table] = (uint8_t)place;
    tage->tables[place + 1] = (uint8_t)table;
    tage->geometry.present |= 1U << place;
}

static void lay_out_tables(Tage *tage, const TableSettings *settings) {
    tage->table_count = settings->count;
    for (int lane = 0; lane < settings->count; lane++) {
        int rows_log = settings->tables[lane].rows_log;
        shape_lane(tage, lane, lane + 1, history_length(&tage->settings, lane, settings->count),
                   rows_log, settings->tables[lane].tag_bits);
        place_table(tage, lane + 1, 2 * lane);
        tage->geometry.first_entry[lane] = (uint32_t)tage->entry_count;
        tage->entry_count += (size_t)1 << rows_log;
    }
}

static Rotation rotation_of(int32_t banks, uint32_t shortest_history) {
    return (Rotation){(uint32_t)banks, low_bits(wrapped((int)shortest_history)),
                      UINT64_MAX / (uint64_t)banks};
}

static void lay_out_banks(Tage *tage, const BankSettings *settings) {
    TageGeometry *geometry = &tage->geometry;
    int count = tage->table_count = paired_tables[tage->kind].count;
    int first_long = paired_tables[tage->kind].first_long;
    uint64_t present = paired_tables[tage->kind].present;
    tage->short_tags = rotation_of(settings->short_banks, (uint32_t)tage->settings.min_history);
    tage->long_tags = rotation_of(settings->long_banks,
                                  history_length(&tage->settings, first_long / 2, count / 2));
    tage->kept_path = settings->truncate_path ? tage->kept_path : UINT32_MAX;
    tage->entry_count = (size_t)(tage->short_tags.banks + tage->long_tags.banks)
                        << settings->rows_log;

    uint32_t turns[2] = {0, 0};
    int lane = 0;
    for (int table = 1; table < count; table += 2) {
        if (!(present >> table & 3))
            continue;
        bool is_long = table >= first_long;
        uint32_t banks = is_long ? tage->long_tags.banks : tage->short_tags.banks;
        shape_lane(tage, lane, table, history_length(&tage->settings, table / 2, count / 2),
                   settings->rows_log,
                   is_long ? settings->long_tag_bits : settings->short_tag_bits);
        geometry->has_long_tags[lane] = is_long ? UINT32_MAX : 0;
        geometry->first_entry[lane] = is_long ? tage->short_tags.banks << settings->rows_log : 0;
        geometry->banks[lane] = banks;
        for (int way = 0; way < 2; way++)
            if (present >> (table + way) & 1) {
                geometry->turn[way][lane] = turns[is_long]++ % banks;
                place_table(tage, table + way, 2 * lane + way);
            }
        lane++;
    }
}

void tage_lay_out(Tage *tage, const TageSpec *spec, const PredictorSetup *setup, unsigned undone,
                  Room *room) {
    const TageSettings *settings = spec->tage;
    tage->kind = spec->kind;
    tage->settings = *settings;
    tage->most_folded = 8; /* a byte of the ring */
    tage->taken_only = setup->taken_only_history;
    tage->geometry.paired = spec->kind != TAGE_PLAIN;
    tage->geometry.mixes_more = spec->kind == TAGE_8KB;
    /* In gem5 24.0, TAGE-SC-L hashes whole addresses. */
    tage->shift = setup->gem5_24 && tage->geometry.paired ? 0 : setup->shift;
    tage->kept_path = low_bits((unsigned)settings->path_bits);
    memset(tage->places, NO_PLACE, sizeof tage->places);
    if (tage->geometry.paired)
        lay_out_banks(tage, spec->banks);
    else
        lay_out_tables(tage, spec->tables);

    /* What is taken back must not have overwritten the oldest bits of the history. */
    size_t ring = 1;
    while (ring <= (size_t)settings->max_history + MOST_BITS_OF_A_BRANCH * (undone + (size_t)1))
        ring *= 2;
    tage->geometry.ring_mask = (uint32_t)ring - 1;
    size_t bimodal = (size_t)1 << settings->bimodal_log;
    tage->entries_at = room_take(room, tage, tage->entry_count * sizeof(TageEntry));
    tage->bimodal_at = room_take(room, tage, bimodal);
    tage->hysteresis_at = room_take(room, tage, bimodal >> settings->hysteresis_share_log);
    tage->ring_at = room_take(room, tage, RING_PADDING + ring);
}

void tage_start(Tage *tage) {
    tage->kernel = &tage_kernel_plain;
#ifdef __x86_64__
    if (cpu_has(CPU_AVX2))
        tage->kernel = &tage_kernel_avx2;
#endif
    const TageSettings *settings = &tage->settings;
    memset(tage_hysteresis(tage, 0), 1,
           (size_t)1 << (settings->bimodal_log - settings->hysteresis_share_log));
    tage->ageing = settings->ageing_start;
}
