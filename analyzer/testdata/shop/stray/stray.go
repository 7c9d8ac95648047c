package stray // want `example.com/shop/stray is in no layer`
