//go:build !purego

package kernel

func scatter(symbols, cursors, successors []uint32) {
	done := 0
	if active >= neon && len(symbols) > scatterAhead {
		done = len(symbols) - scatterAhead
		scatterPrefetching(symbols[:done+1], cursors, successors)
	}
	scatterPortable(symbols[done:], cursors, successors)
}

//go:noescape
func scatterPrefetching(symbols, cursors, successors []uint32)
