using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>The robot's own axes on the floor: from the middle of the axle, x ahead and y to the left.</summary>
internal readonly struct Axes(Pose pose)
{
    private readonly Vec _origin = new(pose.XM, pose.YM), _ahead = Vec.Toward(pose.HeadingRad);

    /// <summary>The place on the floor that lies under a point of the robot.</summary>
    public Vec Under(Vec3 point) => _origin + (_ahead * point.X) + (_ahead.Left * point.Y);

    /// <summary>A direction of the room, in these axes.</summary>
    public Vec3 Own(Vec3 direction) => new(_ahead.Dot(direction.Plan), _ahead.Cross(direction.Plan), direction.Z);
}
