package store // want package:"chains"

import _ "example.org/lib/pool" // want `\(allow: lean-store, `
