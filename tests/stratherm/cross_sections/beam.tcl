# A free cantilever 1000 mm long, with the exported section and its temperatures.
model basic -ndm 2 -ndf 3
node 1 0 0
node 2 1000 0
fix 1 1 1 1
uniaxialMaterial SteelECThermal 1 EC3 1e5 210000
source steel.tcl
steel_section 1 1
geomTransf Linear 1
element dispBeamColumnThermal 1 1 2 3 1 1
pattern Plain 1 Linear {
  steel_heat 1
}
system BandGeneral
constraints Plain
numberer Plain
test NormDispIncr 1e-8 50
algorithm Newton
integrator LoadControl 10
analysis Static
for {set i 0} {$i < 3} {incr i} {
  analyze 30
  puts "tip [getTime] [nodeDisp 2 1] [nodeDisp 2 3]"
}
