package kernel

// Scatter is one block's part of a counting sort. For each symbol it stores
// the next one, or end after the last, at successors[cursors[symbol]], and moves
// that cursor on. Every symbol must index cursors, and every cursor must have room.
func Scatter(symbols []uint32, end uint32, cursors, successors []uint32) {
	scatter(symbols, cursors, successors)
	last := symbols[len(symbols)-1]
	successors[cursors[last]] = end
	cursors[last]++
}

// The stores of rare symbols miss the cache, so the assembly looks this many symbols ahead.
const scatterAhead = 32

// scatterPortable leaves out the last symbol.
func scatterPortable(symbols, cursors, successors []uint32) {
	left := symbols[0]
	for _, right := range symbols[1:] {
		cursor := item(cursors, left)
		at := *cursor
		*cursor = at + 1
		*item(successors, at) = right
		left = right
	}
}
