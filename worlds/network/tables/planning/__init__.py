"""A company's tables of sites, stock, bills of materials, sources and demand, as a network."""
