"""The gem5 system that taught tao's shipped models (syscall emulation; gem5 24.0 to 25.1).

    gem5.opt system.py --skip 50000000 --save CKPT -- PROGRAM ARG...
    gem5.opt system.py --restore CKPT --count 4000000 --rob-size 96 -- PROGRAM ARG...

A restored run starts with cold caches and a cold predictor. Whatever has no option here
keeps gem5's default. The defaults are design C; docs/gem5.md shows how to log a run.
"""

import argparse
from typing import Any

import m5
from m5 import objects as o
from m5.core import setInterpDir

CPU_PREFIXES = {"aarch64": "Arm", "x86-64": "X86", "riscv64": "Riscv"}
ALIGNMENT_BITS = {"aarch64": 2, "x86-64": 0, "riscv64": 1}
PREDICTORS = {
    "local": o.LocalBP,
    "bimode": o.BiModeBP,
    "tournament": o.TournamentBP,
    "tage_sc_l": o.TAGE_SC_L_8KB,
}

parser = argparse.ArgumentParser(description=__doc__,
                                 formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("--isa", choices=CPU_PREFIXES, default="aarch64")
parser.add_argument("--cpu", choices=["o3", "atomic"], default="o3")
parser.add_argument("--skip", type=int, help="instructions to run before --save")
parser.add_argument("--save", help="write a checkpoint here and stop")
parser.add_argument("--restore", help="start from this checkpoint")
parser.add_argument("--count", type=int, default=0, help="instructions to simulate")
parser.add_argument("--sysroot", help="root of the libraries of a dynamic program")
parser.add_argument("--env", action="append", default=[])
parser.add_argument("--stdin", default="/dev/null")
parser.add_argument("--fetch-width", type=int, default=4)
parser.add_argument("--rob-size", type=int, default=128)
parser.add_argument("--branch-predictor", choices=PREDICTORS, default="tournament")
for cache, size in (("l1d", "64KiB"), ("l1i", "32KiB"), ("l2", "4MiB")):
    parser.add_argument(f"--{cache}-size", default=size)
    parser.add_argument(f"--{cache}-assoc", type=int, default=8)
parser.add_argument("--l1d-prefetcher", choices=["none", "stride"], default="none")
parser.add_argument("--l2-latency", type=int, default=20)
parser.add_argument("--issue-width", type=int, default=8)
parser.add_argument("command", nargs="+")
args = parser.parse_args()
if (args.skip is None) != (args.save is None):
    parser.error("--skip and --save go together; then run again with --restore")


def make_cache(size: str, assoc: int, latency: int, mshrs: int, targets: int, **rest: Any) -> Any:
    return o.Cache(size=size, assoc=assoc, tag_latency=latency, data_latency=latency,
                   response_latency=latency, mshrs=mshrs, tgts_per_mshr=targets, **rest)


def make_predictor() -> Any:
    direction = PREDICTORS[args.branch_predictor]
    shift = ALIGNMENT_BITS[args.isa]
    if issubclass(direction, o.BranchPredictor):
        return direction(instShiftAmt=shift)
    # From 25.1 on, the predictor of directions is a part of the branch unit.
    return o.BranchPredictor(conditionalBranchPred=direction(), instShiftAmt=shift)


def make_cpu(kind: str, **parameters: Any) -> Any:
    name = CPU_PREFIXES[args.isa] + kind
    if not hasattr(o, name):
        parser.error(f"this gem5 has no {name}: give --isa, or use a build for {args.isa}")
    return getattr(o, name)(**parameters)


system = o.System(cache_line_size=64, mem_ranges=[o.AddrRange("512MiB")])
system.clk_domain = o.SrcClockDomain(clock="2GHz", voltage_domain=o.VoltageDomain())
system.membus = o.SystemXBar()
system.system_port = system.membus.cpu_side_ports

if args.save or args.cpu == "atomic":
    system.mem_mode = "atomic_noncaching"
    system.cpu = make_cpu("NonCachingSimpleCPU")
    system.cpu.icache_port = system.membus.cpu_side_ports
    system.cpu.dcache_port = system.membus.cpu_side_ports
else:
    system.mem_mode = "timing"
    system.cpu = make_cpu("O3CPU", fetchWidth=args.fetch_width, numROBEntries=args.rob_size,
                          issueWidth=args.issue_width, branchPred=make_predictor())
    system.l1i = make_cache(args.l1i_size, args.l1i_assoc, 2, 4, 20,
                            is_read_only=True, writeback_clean=True)
    system.l1d = make_cache(args.l1d_size, args.l1d_assoc, 2, 4, 20)
    if args.l1d_prefetcher == "stride":
        system.l1d.prefetcher = o.StridePrefetcher()
    system.l2 = make_cache(args.l2_size, args.l2_assoc, args.l2_latency, 20, 12, write_buffers=8)
    system.l2bus = o.L2XBar()
    system.cpu.icache_port = system.l1i.cpu_side
    system.cpu.dcache_port = system.l1d.cpu_side
    system.l1i.mem_side = system.l2bus.cpu_side_ports
    system.l1d.mem_side = system.l2bus.cpu_side_ports
    system.l2.cpu_side = system.l2bus.mem_side_ports
    system.l2.mem_side = system.membus.cpu_side_ports
system.cpu.createInterruptController()
if args.isa == "x86-64":
    apic = system.cpu.interrupts[0]
    apic.pio = apic.int_responder = system.membus.mem_side_ports
    apic.int_requestor = system.membus.cpu_side_ports

system.mem_ctrl = o.MemCtrl(dram=o.DDR3_1600_8x8(range=system.mem_ranges[0]))
system.mem_ctrl.port = system.membus.mem_side_ports

if args.sysroot:
    setInterpDir(args.sysroot)
system.workload = o.SEWorkload.init_compatible(args.command[0])
system.cpu.workload = o.Process(cmd=args.command, executable=args.command[0], env=args.env,
                                input=args.stdin, output="/dev/null", errout="/dev/null")
system.cpu.createThreads()
# Plain Armv8.0 and RV64GC, so that libraries pick no SVE or RVV code.
if args.isa == "aarch64":
    system.cpu.isa[0].release_se = o.Armv8()
elif args.isa == "riscv64":
    system.cpu.isa[0].enable_rvv = False
system.cpu.max_insts_any_thread = args.skip if args.save else args.count

root = o.Root(full_system=False, system=system)
m5.instantiate(args.restore)
event = m5.simulate()
print(f"stopped at tick {m5.curTick()}: {event.getCause()}")
if args.save:
    m5.checkpoint(args.save)
