using Cbf.Core;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Ros;

/// <summary>
/// Writes a run as ROS 2 messages in an MCAP file, which appears whole at <see cref="Commit"/> or not at all.
/// docs/ros.md lists the topics.
/// </summary>
internal sealed class RosLog : IDisposable
{
    public const string Map = "map";

    private const string Odom = "odom", Base = "base_link";

    /// <summary>The zones are repeated, for a viewer that starts in the middle.</summary>
    private const long ZonesEveryNanoseconds = 10_000_000_000;

    private readonly AtomicFile _file;
    private readonly McapWriter _mcap;
    private readonly CdrWriter _cdr = new();
    private readonly WheelOdometry _wheels;
    private readonly Configuration _configuration;
    private readonly int _odometry, _transforms, _asked, _allowed, _fixes, _zones;
    private long _zonesDue;

    public RosLog(string path, Configuration configuration)
    {
        (_wheels, _configuration) = (new WheelOdometry(configuration.Odometry), configuration);
        _file = AtomicFile.Create(path);
        _mcap = new McapWriter(_file.Stream);
        _odometry = _mcap.AddTopic("/odom", "nav_msgs/Odometry");
        _transforms = _mcap.AddTopic("/tf", "tf2_msgs/TFMessage");
        _asked = _mcap.AddTopic("/cmd_vel_asked", "geometry_msgs/TwistStamped");
        _allowed = _mcap.AddTopic("/cmd_vel_allowed", "geometry_msgs/TwistStamped");
        _fixes = _mcap.AddTopic("/pose_fix", "geometry_msgs/PoseStamped");
        _zones = _mcap.AddTopic("/zones", "visualization_msgs/MarkerArray");
    }

    public void Add(double timeS, Telemetry period)
    {
        long time = 1000 * (long)Math.Round(timeS * 1e6);
        void Publish(int topic, CdrWriter message) => _mcap.Add(topic, time, message.Message);

        _wheels.Take(period);
        Pose pose = new(period.X, period.Y, period.Heading);
        Publish(_transforms, _cdr.Begin().Int(2)
            .Header(time, Map).Text(Odom).Pose(Correction(pose, _wheels.Pose))
            .Header(time, Odom).Text(Base).Pose(_wheels.Pose));
        Publish(
            _odometry,
            _cdr.Begin().Header(time, Map).Text(Base).Pose(pose).Doubles(Covariance(period.Error, period.HeadingError))
            .Twist(_wheels.SpeedMS, _wheels.TurnRateRadS).Doubles(Covariance(0, 0)));
        Publish(_asked, _cdr.Begin().Header(time, Base).Twist(period.NominalSpeed, period.NominalTurnRate));
        Publish(_allowed, _cdr.Begin().Header(time, Base).Twist(period.Speed, period.TurnRate));
        if (period.Inputs is { HasFix: true } fix)
        {
            Publish(
                _fixes,
                _cdr.Begin().Header(Math.Max(0, time - (1000L * AgeMicros(fix))), Map)
                    .Pose(new Pose(fix.FixX, fix.FixY, fix.FixHeading)));
        }

        if (time >= _zonesDue)
        {
            _zonesDue = time + ZonesEveryNanoseconds;
            ZoneMarkers.Write(_cdr.Begin(), time, _configuration);
            Publish(_zones, _cdr);
        }
    }

    public void Commit()
    {
        _mcap.Finish();
        _file.Commit();
    }

    public void Dispose()
    {
        _mcap.Dispose();
        _file.Dispose();
    }

    private static int AgeMicros(Inputs inputs) => inputs.TimeMicros - inputs.FixTimeMicros;

    /// <summary>
    /// Where the odom frame lies in the map. Fixes move it, since ROS wants the robot never to jump within it.
    /// </summary>
    private static Pose Correction(Pose inMap, Pose inOdom)
    {
        double turn = Angles.Wrap(inMap.HeadingRad - inOdom.HeadingRad);
        Vec shift = inMap.Place() - inOdom.Place().Turned(Vec.Toward(turn));
        return new Pose(shift.X, shift.Y, turn);
    }

    /// <summary>
    /// ROS has no place for a bound, so each stands as one standard deviation. Rows are x, y, z, roll, pitch and yaw.
    /// </summary>
    private static double[] Covariance(double errorM, double errorRad)
    {
        double[] matrix = new double[36];
        (matrix[0], matrix[7], matrix[35]) = (errorM * errorM, errorM * errorM, errorRad * errorRad);
        return matrix;
    }
}
