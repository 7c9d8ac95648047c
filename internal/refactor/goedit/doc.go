// Package goedit makes the small edits to Go source that every refactoring
// needs, as a person would: text goes in and text comes out, and a line that
// an edit is not about stays byte for byte.
//
// [Imports] adds, removes and redirects imports. [Tidy] formats what an edit
// has put out of line.
package goedit
