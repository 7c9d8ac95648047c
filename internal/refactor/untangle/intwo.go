package untangle

import (
	"slices"

	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// maxSorted is the most names across one import that are weighed one by one.
const maxSorted = 64

// remediesInTwo returns the first of two steps, if an import serves two ends. A
// constant that many use is best moved down, and the one caller of a large
// function up. This step moves down, and leaves the rest to the next.
func (p *planner) remediesInTwo(e edge, used, users []*decls.Node) []*remedy {
	if len(used) < 2 || len(used) > maxSorted {
		return nil
	}
	var sinking, rising []*decls.Node
	for _, node := range used {
		own := slices.DeleteFunc(slices.Clone(users), func(user *decls.Node) bool {
			return !slices.ContainsFunc(node.Users, func(part *decls.Part) bool { return part.Node == user })
		})
		down, downErr := p.gatherDown(e, intoImporter, []*decls.Node{node})
		up, upErr := p.gatherUp(e, own)
		switch {
		case downErr == nil && (upErr != nil || down.Lines() <= up.Lines()):
			sinking = append(sinking, node)
		case upErr == nil:
			rising = append(rising, own...)
		default:
			return nil
		}
	}
	second, err := p.gatherUp(e, rising)
	if len(sinking) == 0 || len(rising) == 0 || err != nil {
		return nil
	}
	remedies := p.remediesDown(e, sinking)
	for _, r := range remedies {
		r.sequel = second.Lines() + 2*fileCost + secondStepCost
		r.cost += r.sequel
	}
	return remedies
}
