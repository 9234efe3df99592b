"""The fields of a SEG-Y trace header, under the names that Madagascar and SU give them."""

from itertools import accumulate

_BY_SIZE = (
    (4, "tracl tracr fldr tracf ep cdp cdpt"),
    (2, "trid nvs nhs duse"),
    (4, "offset gelev selev sdepth gdel sdel swdep gwdep"),
    (2, "scalel scalco"),
    (4, "sx sy gx gy"),
    (2, "counit wevel swevel sut gut sstat gstat tstat laga lagb delrt muts mute ns dt gain igc"),
    (2, "igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils lcf hcf lcs hcs"),
    (2, "year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"),
    (4, "cdpx cdpy iline xline shnum"),
    (2, "shsca tval"),
    (4, "tconst4"),
    (2, "tconst2 tunits device tscalar stype"),
    (4, "sendir"),
    (2, "unknown"),
    (4, "smeas4"),
    (2, "smeas2 smeasu"),
    (4, "unass1 unass2"),
)
SIZES = {name: size for size, names in _BY_SIZE for name in names.split()}
POSITIONS = dict(zip(SIZES, accumulate(SIZES.values(), initial=0), strict=False))
HEADER_BYTES = 240
# The field that scales each of these.
SCALARS = dict.fromkeys(("sx", "sy", "gx", "gy", "cdpx", "cdpy"), "scalco")
SCALARS |= dict.fromkeys(("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"), "scalel")
# trid of a dead trace and of a dummy.
DEAD = (2, 3)
