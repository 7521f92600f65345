//! RDWR, reading and writing: the eight files (thesis section 3.3).
