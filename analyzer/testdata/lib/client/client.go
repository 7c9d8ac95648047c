package client

import _ "example.org/lib/pool"
