package socket

// A dependency's recursion is not the project's concern.
func Dial() { Dial() }
