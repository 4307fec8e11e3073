package geom

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"shadowfix/site"
)

func TestTurnIsRightHanded(t *testing.T) {
	r := Turn(r3.Vec{Z: math.Pi / 2})
	if got := r.Apply(r3.Vec{X: 1}); Dist(got, r3.Vec{Y: 1}) > 1e-12 {
		t.Errorf("x went to %v", got)
	}
}

func TestRegisterFindsThePoseOfFlatPoints(t *testing.T) {
	want := Identity.Step([]float64{2, -1, 0.5, 3, 4, 5})
	from, to := []r3.Vec{{}, {X: 1}, {Y: 2}, {X: 3, Y: 1}}, []r3.Vec{}
	for _, p := range from {
		to = append(to, want.Apply(p))
	}
	if rest := Register(from, to).Mul(want.Inverse()); r3.Norm(rest.At) > 1e-9 || rest.R.Angle(Unrotated) > 1e-6 {
		t.Errorf("out by %+v", rest)
	}
}

func TestHomographyMapsCornersBothWays(t *testing.T) {
	quad := [4]site.Point{{X: 1, Y: 1}, {X: 5, Y: 2}, {X: 4, Y: 6}, {X: 0, Y: 4}}
	h := SquareTo(quad)
	back := h.Inverse()
	for i, unit := range [4]site.Point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}} {
		if h.Apply(unit).Dist(quad[i]) > 1e-9 || back.Apply(quad[i]).Dist(unit) > 1e-9 {
			t.Errorf("corner %d is wrong", i)
		}
	}
}

func TestSkylineAgreesWithDenseCholesky(t *testing.T) {
	random, first := rand.New(rand.NewPCG(1, 1)), []int{0, 0, 2, 1, 3, 5, 0}
	sky, dense, b := NewSkyline(first), mat.NewSymDense(7, nil), make([]float64, 7)
	for i, f := range first {
		b[i] = random.Float64()
		for j := f; j <= i; j++ {
			v := random.Float64()
			if i == j {
				v += 7
			}
			sky.From(i, j)[0] = v
			dense.SetSym(i, j, v)
		}
	}
	var want mat.VecDense
	if err := want.SolveVec(dense, mat.NewVecDense(7, b)); err != nil || !sky.Factor() {
		t.Fatal(err)
	}
	if sky.Solve(b); !floats.EqualApprox(b, want.RawVector().Data, 1e-12) {
		t.Errorf("got %v, want %v", b, want.RawVector().Data)
	}
	if NewNormal(2).Factor() {
		t.Error("a matrix of zeros was factored")
	}
}

func TestAPoseIsSavedWithLowerCaseKeys(t *testing.T) {
	const saved = `{"axes":[{"x":0,"y":1,"z":0},{"x":-1,"y":0,"z":0},{"x":0,"y":0,"z":1}],"at":{"x":1,"y":2,"z":3}}`
	var p Pose
	if err := json.Unmarshal([]byte(saved), &p); err != nil || p.Apply(r3.Vec{X: 1}) != (r3.Vec{X: 1, Y: 3, Z: 3}) {
		t.Fatalf("read %+v, %v", p, err)
	}
	if got, err := json.Marshal(p); string(got) != saved {
		t.Errorf("wrote %s, %v", got, err)
	}
}
