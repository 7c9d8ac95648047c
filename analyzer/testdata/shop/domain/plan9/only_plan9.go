package plan9

import _ "example.com/shop/helper/plan9"
