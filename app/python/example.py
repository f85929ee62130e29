"""Saves a convergence plot and a plot of a shape function, as ifelab-example.png."""

import matplotlib.pyplot as plt
import numpy as np

import ifelab

figure = plt.figure(figsize=(11, 4.5), layout="constrained")

axes = figure.add_subplot(1, 2, 1, xlabel="unknowns", ylabel="L² error", title="Cauchy-extension IFE across a circle")
for degree in (1, 2, 3):
    runs = [ifelab.solve("circle-benchmark", {"method.degree": degree, "mesh.n": n}) for n in (8, 16, 32, 64)]
    axes.loglog([run.unknowns for run in runs], [run.errors.l2 for run in runs if run.errors], "o-",
                label=f"degree {degree}")
axes.legend()

run = ifelab.solve("circle-benchmark", {"method.name": "least-squares", "method.degree": 2, "mesh.n": 8})
basis = run.basis((0.47, 0.14))
weights = np.array([(i, j, 60 - i - j) for i in range(61) for j in range(61 - i)]) / 60
points = weights @ basis.vertices
axes = figure.add_subplot(1, 2, 2, projection="3d", title="A quadratic shape function, with its kink")
axes.plot_trisurf(*points.T, basis(points)[:, 3], cmap="viridis", linewidth=0, antialiased=False)
axes.locator_params(nbins=4)

figure.savefig("ifelab-example.png", dpi=120)
