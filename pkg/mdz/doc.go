// Package mdz compresses text into a form that can be searched, read from the
// middle and repaired without unpacking it.
//
// [NewWriter] and [NewReader] work as those of compress/gzip do. A [Searcher] finds
// lines, [Open] gives random access, [Recover] reads a damaged file and
// [Inspect] describes one.
//
// No function leaves a goroutine behind. The caller's readers, writers and callbacks may be called
// on other goroutines, but if one of them panics or calls [runtime.Goexit], the same happens on the
// goroutine that called this package. A Reader or Writer that was interrupted needs Reset.
package mdz
