package html

func Heading(text string) string { return "<h1>" + text + "</h1>" }
