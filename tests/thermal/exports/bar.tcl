model basic -ndm 2 -ndf 3
node 1 0 0
node 2 1000 0
fix 1 1 1 1
uniaxialMaterial SteelECThermal 1 EC3 355 210000
section FiberThermal 1 {
  patch rect 1 8 1 -50 -50 50 50
}
geomTransf Linear 1
element dispBeamColumnThermal 1 1 2 3 1 1
pattern Plain 1 Linear {
  eleLoad -ele 1 -type -beamThermal -source steel.dat -50 50
}
system BandGeneral
constraints Plain
numberer Plain
test NormDispIncr 1e-8 50
algorithm Newton
# Tenths of a second add up to a little more than the hour.
integrator LoadControl 0.1
analysis Static
for {set i 0} {$i < 12} {incr i} {
  analyze 3000
  puts "elongation [getTime] [nodeDisp 2 1]"
}
