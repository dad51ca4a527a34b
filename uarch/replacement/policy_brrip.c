#include "uarch/replacement/rrip.h"

const Plugin policy_brrip_plugin = {
    .name = "brrip",
    .gem5_class = "BRRIPRP",
    .summary = "RRIP that marks most new lines as next to go, and so resists thrashing",
    .parameters = (const PluginParameter[])RRIP_PARAMETERS(3),
    .parameter_count = RRIP_PARAMETER_COUNT,
    .functions = &rrip_functions,
    .storage_bits = rrip_storage_bits,
};
