"""The worked examples of Poole and Hereman's paper, in one and two dimensions."""

import fasthomotopy as fh

print("One dimension")
for f in ("u^2 + 2*x*u*u_x + u_x*v_3x + u_2x*v_2x - 3*v_x^2*v_2x", "u_x*v_2x*cos(u) + v_3x*sin(u) - v_4x"):
    print("  f        =", f)
    print("  integral =", fh.integrate(f))

print("Two dimensions")
f = (
    "u^2*u_xyy + 2*u*u_x*u_yy + 3*u_x*v_x*cos(v) - 4*u_y*v_x*v_xy - 2*u_yy*v_x^2"
    " + v_yy*cos(u) + 3*u_xx*sin(v) - u_y*v_y*sin(u)"
)
print("  f                 =", f)
print("  Euler operator    =", fh.euler_operator(f))
print("  homotopy operator =", fh.homotopy_operator(f))
flux = fh.invert_divergence(f)
print("  short flux        =", flux)
print("  Div flux equals f :", fh.pack(f) == fh.divergence(flux))
