"""FinDatEx's Tripartite Template, in which fund managers send insurers their holdings. `funds` is the way in."""
