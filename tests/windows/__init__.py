"""A rig that runs xlwings' real COM path under Wine, with a client that plays Excel. Nothing here ships."""
