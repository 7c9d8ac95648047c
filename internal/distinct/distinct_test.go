package distinct

import (
	"slices"
	"testing"
)

func TestOfKeepsFirstMentionsAndItsArgument(t *testing.T) {
	list := []int{3, 1, 3, 2, 1}
	if got, want := Of(list), []int{3, 1, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if want := []int{3, 1, 3, 2, 1}; !slices.Equal(list, want) {
		t.Errorf("the argument is now %v, want %v", list, want)
	}
}

func TestAppendLeavesOutRepeats(t *testing.T) {
	if got, want := Append([]int{3, 1}, 2, 3, 2, 0), []int{3, 1, 2, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
