package report

// verdict draws a tinted box. Its words say what its colour does.
func (s *sheet) verdict(v Verdict) {
	const bar, padding = 5.0, 8.0
	detail := s.wrap(v.Detail, body, textWidth-bar-2*padding)
	height := heading.leading() + float64(len(detail))*body.leading() + 2*padding
	s.need(height)
	ink, tint := [3]int{198, 40, 40}, [3]int{252, 235, 235}
	if v.Good {
		ink, tint = [3]int{27, 127, 75}, [3]int{230, 245, 236}
	}
	s.pdf.SetFillColor(tint[0], tint[1], tint[2])
	s.pdf.Rect(margin, s.y, textWidth, height, "F")
	s.pdf.SetFillColor(ink[0], ink[1], ink[2])
	s.pdf.Rect(margin, s.y, bar, height, "F")
	s.write(margin+bar+padding, s.y+padding, v.Text, heading)
	for i, line := range detail {
		s.write(margin+bar+padding, s.y+padding+heading.leading()+float64(i)*body.leading(), line, body)
	}
	s.y += height + 8
}

func (s *sheet) signatures(labels []string) {
	const pen, gap = 34.0, 24.0
	s.need(pen + caption.leading())
	s.y += pen
	width := (textWidth + gap) / float64(len(labels))
	s.pdf.SetDrawColor(body.grey, body.grey, body.grey)
	s.pdf.SetLineWidth(0.6)
	for i, label := range labels {
		x := margin + float64(i)*width
		s.pdf.Line(x, s.y, x+width-gap, s.y)
		s.write(x, s.y+2, label, caption)
	}
	s.y += caption.leading() + 6
}
