using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// The paper's filter: the command nearest to the nominal one, in wheel speeds, that is within the limits and meets
/// Lf h + Lg h u &lt;= -(gamma / T) h - nu3g (phi3g, Theorem 3) for every obstacle in its band.
/// </summary>
public sealed class BarrierFilter
{
    /// <summary>Within the margin, the robot must back off at no more than this share of the speed that it was asked for.</summary>
    private const float RetreatShare = 0.2f;

    /// <summary>A command below this, in m/s, does not move the robot.</summary>
    private const float Standstill = 0.005f;

    /// <summary>The filtered command.</summary>
    public float Speed, Spin;

    /// <summary>The largest h among the obstacles in their bands; minus the band when there is none.</summary>
    public float H;

    /// <summary>The obstacle whose condition the nominal command broke by most, or -1.</summary>
    public int Obstacle;

    /// <summary>For how many obstacles h was worked out.</summary>
    internal int Weighed;

    private readonly FilterConstants _constants;
    private readonly float _halfTrack, _mostSpin, _fullSpeed;
    private readonly PolarBarrier _barrier = new();

    /// <summary>With all limits; and with those of speed and spin alone, which takes half the time where the wheels' own would bind.</summary>
    private readonly Projection _projection, _boxProjection;
    private readonly Row[] _rows;
    private int _rowCount;
    private float _stopX, _stopY, _stopCos, _stopSin, _lever;

    public BarrierFilter(FilterConstants constants, DriveConstants drive, int capacity)
    {
        _constants = constants;
        _halfTrack = drive.HalfTrack;
        _mostSpin = Scalar.Min(drive.MaxSpin, drive.FullDutySpeed);
        _projection = new Projection(drive.MinSpeed, drive.MaxSpeed, -drive.MaxSpin, drive.MaxSpin, drive.FullDutySpeed, capacity);
        _boxProjection = new Projection(drive.MinSpeed, drive.MaxSpeed, -drive.MaxSpin, drive.MaxSpin, capacity);
        _fullSpeed = drive.FullDutySpeed;

        // One more than the projection takes, so that too many obstacles leave it no solution and none is passed over.
        _rows = new Row[capacity + 5];
        for (int i = 0; i < _rows.Length; i++)
        {
            _rows[i] = new Row();
        }
    }

    /// <summary>Holds a command to the limits alone.</summary>
    public void Limit(float speed, float spin)
    {
        _projection.Clear();
        _projection.Solve(speed, spin);
        Speed = _projection.U0;
        Spin = _projection.U1;
        H = -_constants.Band;
        Obstacle = -1;
    }

    /// <summary>The paper's condition as it stands, on the present pose. It brakes when no command meets it.</summary>
    public void ApplyAtPresentPose(float speed, float spin, Surroundings near)
    {
        _lever = 0f;
        Gather(near, 0f, 0f, 0f, near.Count);
        Project(_projection, speed, spin, float.MaxValue);
    }

    /// <summary>
    /// The condition on the pose where braking would end, with each keep-out widened by <paramref name="margin"/> and the room to turn.
    /// Within the margin it asks for a retreat, but not of a robot that was told to stand still, nor between two obstacles.
    /// </summary>
    public void ApplyAtStopPose(float speed, float spin, Surroundings near, BrakingPath path, float margin) =>
        ApplyAtStopPose(speed, spin, near, path.Forward - path.Backward, path.Left - path.Right, 0.5f * (path.Forward - path.Backward), margin, near.Count);

    /// <summary>The same for a stop after some travel and turn, and for the first <paramref name="most"/> obstacles in their bands.</summary>
    /// <remarks>A turn also swings the stop pose sideways, on a lever of about half the braking distance.</remarks>
    internal void ApplyAtStopPose(float speed, float spin, Surroundings near, float travel, float turn, float lever, float margin, int most)
    {
        _lever = lever;
        Gather(near, travel, turn, margin + _constants.TurningRoom, most);
        float retreat = RetreatShare * ((speed < 0f ? -speed : speed) + (spin < 0f ? -spin : spin));
        if (_rowCount != 1 || !Project(_boxProjection, speed, spin, retreat))
        {
            Project(_boxProjection, speed, spin, 0f);

            // Between two obstacles the condition can forbid every move. A round body that turns on the spot nears neither.
            if (Speed * Speed + Spin * Spin < Standstill * Standstill)
            {
                Spin = Scalar.Clamp(spin, -_mostSpin, _mostSpin);
            }
        }

        // A command that is too much for one wheel is scaled down, which keeps its curve and nears nothing faster.
        float fastest = (Speed < 0f ? -Speed : Speed) + (Spin < 0f ? -Spin : Spin);
        if (_fullSpeed < fastest)
        {
            Speed *= _fullSpeed / fastest;
            Spin *= _fullSpeed / fastest;
        }
    }

    /// <summary>Sets up the condition for each obstacle in its band.</summary>
    private void Gather(Surroundings near, float travel, float turn, float margin, int most)
    {
        // The rotation to the stop pose is written with the tangent of the half angle, which needs no trigonometry.
        float half = 0.5f * turn, scale = 1f / (1f + half * half);
        _stopCos = (1f - half * half) * scale;
        _stopSin = turn * scale;
        _stopX = travel * scale;
        _stopY = _stopX * half;
        _rowCount = Weighed = 0;
        H = -_constants.Band;
        float reach = (travel < 0f ? -travel : travel) + margin + 2f * _constants.Band;
        for (int i = 0; i < near.Count && Weighed < most && _rowCount < _rows.Length; i++)
        {
            Nearby item = near.Items[i];
            if (item.Range - item.KeepOut <= reach)
            {
                Weighed++;
                AddRow(item, margin);
            }
        }
    }

    private void AddRow(Nearby item, float margin)
    {
        FilterConstants c = _constants;
        float x = item.Ahead, y = item.Left, rho = item.KeepOut;
        if (item.Shape == Shape.Wall)
        {
            float stretch = 1f + (c.WallRadius - rho) / item.Range;
            x *= stretch;
            y *= stretch;
            rho = c.WallRadius;
        }

        x -= _stopX;
        y -= _stopY;
        rho += margin;
        PolarBarrier barrier = _barrier;
        float left = y * _stopCos - x * _stopSin;
        barrier.EvaluateInBodyFrame(-x * _stopCos - y * _stopSin, left, rho, c.SigmaPerRadius * rho);
        float h = barrier.H;
        if (h < -c.Band)
        {
            return;
        }

        // rho - h stands for the range.
        Row row = _rows[_rowCount++];
        row.ForSpeed = barrier.LgSpeed;
        row.ForSpin = (barrier.LgTurn + _lever * left / (rho - h + 1e-6f)) / _halfTrack;
        row.Bound = -c.GammaOverT * h - c.Nu3g;
        row.Obstacle = item.Id;
        if (H < h) { H = h; }
    }

    /// <summary>False when no command meets every row. No row asks for more than <paramref name="retreat"/>.</summary>
    private bool Project(Projection projection, float speed, float spin, float retreat)
    {
        projection.Clear();
        Obstacle = -1;
        float worst = 0f;
        for (int i = 0; i < _rowCount; i++)
        {
            Row row = _rows[i];
            float bound = row.Bound < -retreat ? -retreat : row.Bound, excess = row.ForSpeed * speed + row.ForSpin * spin - bound;
            projection.Add(row.ForSpeed, row.ForSpin, bound);
            if (worst < excess)
            {
                worst = excess;
                Obstacle = row.Obstacle;
            }
        }

        bool isSolved = projection.Solve(speed, spin);
        Speed = projection.U0;
        Spin = projection.U1;
        return isSolved;
    }

    /// <summary>One obstacle's condition: ForSpeed v + ForSpin d &lt;= Bound.</summary>
    private sealed class Row
    {
        public float ForSpeed, ForSpin, Bound;
        public int Obstacle;
    }
}
