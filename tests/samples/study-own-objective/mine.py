import workbench


@workbench.community_objective(minimise=True)
def cost(size, inside, degree, total, resolution):
    return degree - 2 * inside + resolution * size**2
