"""Ready-to-open workbooks."""
