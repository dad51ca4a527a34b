#include "uarch/prefetch/signature_path.h"

static const PluginParameter parameters[] = SPP_PARAMETERS(25, 25, 1, 4, 256);

const Plugin prefetcher_spp_v2_plugin = {
    .name = "spp_v2",
    .gem5_class = "SignaturePathPrefetcherV2",
    .summary = "follows a path of steps as far as its own accuracy allows",
    .approximate = true,
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .functions = &spp_functions,
    .storage_bits = spp_storage_bits,
};
