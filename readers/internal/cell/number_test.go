package cell

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestPlainNumbersAgreeWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		text := strconv.FormatFloat(random.NormFloat64()*powersOfTen[random.IntN(12)], 'f', random.IntN(16), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := PlainNumber([]byte(strings.Replace(text, ".", ",", 1)), ','); !ok || got != want {
			t.Fatalf("%s gave %v", text, got)
		}
	}
}
