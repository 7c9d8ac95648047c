package endless_test

import (
	"testing"

	"github.com/unknot-dev/unknot/internal/recursion/endless/casetest"
)

// TestCases runs the programs of testdata. Those that need more than the
// standard library are in the module e2e/libraries.
func TestCases(t *testing.T) {
	casetest.Run(t, casetest.Read(t, "testdata/*.txtar"), nil)
}
