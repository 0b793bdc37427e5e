//! Mathematics on results and generators, free of I/O.
