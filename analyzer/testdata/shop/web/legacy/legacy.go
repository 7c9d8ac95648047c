package legacy

import _ "example.com/shop/store/secret"
