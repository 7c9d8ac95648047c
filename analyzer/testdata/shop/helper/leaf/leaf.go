package leaf

func even(n int) bool { return odd(n - 1) } // want `infinite-recursion`

func odd(n int) bool { return even(n - 1) }

func known() { known() } //nolint:unknot
