package plan9 // want package:"chains"

import _ "example.com/shop/store/secret" //unknot:ignore protect is not what this is about
