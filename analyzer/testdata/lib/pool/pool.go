package pool

import _ "example.org/lib/socket"
