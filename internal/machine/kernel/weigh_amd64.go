//go:build !purego

package kernel

func weigh(tokens []uint32, first int, places []Place, ways []Way, prices *CopyPrices, long int) int {
	if active >= avx512 && len(places) > 1 {
		return weighAVX512(tokens[first:], places, ways, prices, long)
	}
	if active >= avx2 && len(places) > 1 {
		return weighAVX2(tokens[first:], places, ways, prices, long)
	}
	return weighPortable(tokens, first, places, ways, prices, long)
}

// unmatched has, for each number of tokens that match, noWay for every longer copy.
//
//nolint:unused // The assembly reads it.
var unmatched = func() (rows [MostWeighed + 1][MostWeighed]Way) {
	for matched := range rows {
		for j := matched; j < MostWeighed; j++ {
			rows[matched][j] = noWay
		}
	}
	return rows
}()

//go:noescape
func weighAVX2(tokens []uint32, places []Place, ways []Way, prices *CopyPrices, long int) int

//go:noescape
func weighAVX512(tokens []uint32, places []Place, ways []Way, prices *CopyPrices, long int) int
