// Package report writes the results of package analyzer, for people and for
// programs. It reads no file. There is a function for each kind of result,
// and [Options] choose the format.
//
// Names, paths and reasons come from users. In every format they stay text.
package report
