"""sfradonsparse: reweighted least squares, after the GeoConvention 2019 paper."""
