"""Which run comes next. Pure decisions: no files, no Dask, no OpenSees."""
