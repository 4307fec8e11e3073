package table

import _ "time/tzdata" // Windows has no table of zones by name.
