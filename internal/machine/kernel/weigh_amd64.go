//go:build !purego

package kernel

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
