"""A case in, a result out."""
