"""The names of each problem's methods, and how long `best` may take."""

DEFAULT_SECONDS = 5.0

BINS = (
    "best",
    "pairing",
    "pairing-random",
    "bundles",
    "bundles-majorized",
    "next-fit",
    "next-fit-decreasing",
    "first-fit-decreasing",
)
STRIP = ("best", "duration-classes", "shelves")
JOBS = ("best", "ranks")
SPLIT = ("best", "loading", "enumeration", "differencing")
KNAPSACK = ("best", "greedy")
TOUR = ("best", "nearest", "farthest", "local-search")
LINE = ("best", "dynamic", "gamma")
NETWORK = ("best", "tree", "blocks", "dual-ascent", "branch-and-bound")
STRUCTURES = ("quasiconvex", "connected", "right-quasiconvex", "left-quasiconvex", "generalized-quasiconvex")
LOCATION = ("best", *STRUCTURES, "dual-ascent", "branch-and-bound", "statistical")
