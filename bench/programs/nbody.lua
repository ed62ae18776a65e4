local sqrt = math.sqrt

local function new_body(x, y, z, vx, vy, vz, mass)
  return {x = x, y = y, z = z, vx = vx, vy = vy, vz = vz, mass = mass}
end

local function advance(bodies, dt)
  local last = #bodies
  for i = 1, last do
    local a = bodies[i]
    for j = i + 1, last do
      local b = bodies[j]
      local dx = a.x - b.x
      local dy = a.y - b.y
      local dz = a.z - b.z
      local squared = dx * dx + dy * dy + dz * dz
      local pull = dt / (squared * sqrt(squared))
      a.vx = a.vx - dx * b.mass * pull
      a.vy = a.vy - dy * b.mass * pull
      a.vz = a.vz - dz * b.mass * pull
      b.vx = b.vx + dx * a.mass * pull
      b.vy = b.vy + dy * a.mass * pull
      b.vz = b.vz + dz * a.mass * pull
    end
  end
  for _, body in ipairs(bodies) do
    body.x = body.x + dt * body.vx
    body.y = body.y + dt * body.vy
    body.z = body.z + dt * body.vz
  end
end

local system = {new_body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0)}
for n = 1, 4 do
  local radius = 6.0 * n
  local speed = sqrt(40.0 / radius)
  system[#system + 1] = new_body(radius, 0.0, 0.1 * n, 0.0, speed, 0.0, 0.002 * n)
end
for _ = 1, 180000 do
  advance(system, 0.01)
end
for _, planet in ipairs(system) do
  print(string.format("%.6f", planet.x))
end
