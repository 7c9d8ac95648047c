package load

// A Handle lets a public type hold a [Project] that its documentation does not
// show and its users cannot reach. The type embeds it under an unexported name.
type Handle struct{ project *Project }

// A Holder is a pointer to a type that embeds a [Handle].
type Holder interface{ loadHandle() *Handle }

func (h *Handle) loadHandle() *Handle { return h }

// Hold puts a project into a holder, and returns the holder.
func Hold[H Holder](holder H, p *Project) H {
	holder.loadHandle().project = p
	return holder
}

// Of returns the project in a holder.
func Of(holder Holder) *Project { return holder.loadHandle().project }
