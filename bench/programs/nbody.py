from math import sqrt


class Body:
    def __init__(
        self, x: float, y: float, z: float, vx: float, vy: float, vz: float, mass: float
    ) -> None:
        self.x, self.y, self.z = x, y, z
        self.vx, self.vy, self.vz = vx, vy, vz
        self.mass = mass


def advance(bodies: list[Body], dt: float) -> None:
    count = len(bodies)
    for i in range(count):
        a = bodies[i]
        for j in range(i + 1, count):
            b = bodies[j]
            dx = a.x - b.x
            dy = a.y - b.y
            dz = a.z - b.z
            squared = dx * dx + dy * dy + dz * dz
            pull = dt / (squared * sqrt(squared))
            a.vx -= dx * b.mass * pull
            a.vy -= dy * b.mass * pull
            a.vz -= dz * b.mass * pull
            b.vx += dx * a.mass * pull
            b.vy += dy * a.mass * pull
            b.vz += dz * a.mass * pull
    for body in bodies:
        body.x += dt * body.vx
        body.y += dt * body.vy
        body.z += dt * body.vz


system = [Body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0)]
for n in range(1, 5):
    radius = 6.0 * n
    speed = sqrt(40.0 / radius)
    system.append(Body(radius, 0.0, 0.1 * n, 0.0, speed, 0.0, 0.002 * n))
for _ in range(180000):
    advance(system, 0.01)
for planet in system:
    print(f"{planet.x:.6f}")
