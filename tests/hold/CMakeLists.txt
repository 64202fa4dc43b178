add_library(hold_at_rename MODULE hold_at_rename.cpp)
