#!/usr/bin/env python3
"""A ROS 2 node that drives a robot through its safety filter, by running `cbf drive --stream`.

    python3 cbf_node.py scenario.toml --port /dev/ttyUSB1 --ros-args -p pose_error_m:=0.02 -p pose_error_rad:=0.05

The arguments before --ros-args go to cbf drive. docs/ros.md lists the topics and parameters.
"""

from __future__ import annotations

import json
import math
import shlex
import subprocess
import sys
import threading
import time
from typing import TYPE_CHECKING, Any, NamedTuple

import rclpy
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.time import Time
from rclpy.utilities import remove_ros_args
from std_srvs.srv import Trigger
from tf2_ros import TransformBroadcaster

if TYPE_CHECKING:
    from geometry_msgs.msg import Point, Pose, Quaternion, Vector3
    from std_msgs.msg import Header

MAP, ODOM, BASE = "map", "odom", "base_link"

# cbf ends at a line beyond its limits, so one wild message must not get that far.
LARGEST_SPEED_M_S, LARGEST_TURN_RATE_RAD_S, LARGEST_COORDINATE_M = 20, 50, 9999
OLDEST_COMMAND_S, OLDEST_POSE_S = 0.25, 60
UNKNOWN_ERROR = 1000.0

# A queue would deliver old commands. Best effort also matches publishers of either kind.
NEWEST_ONLY = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class Pose2(NamedTuple):
    x: float
    y: float
    heading: float

    @staticmethod
    def of(fields: dict[str, Any]) -> Pose2:
        return Pose2(float(fields["x_m"]), float(fields["y_m"]), float(fields["heading_rad"]))

    def put(self, place: Point | Vector3, quaternion: Quaternion) -> None:
        place.x, place.y = self.x, self.y
        quaternion.z, quaternion.w = math.sin(self.heading / 2), math.cos(self.heading / 2)


def correction(in_map: Pose2, in_odom: Pose2) -> Pose2:
    """Where the odom frame lies in the map. Fixes move it, since ROS wants the robot never to jump within it."""
    turn = in_map.heading - in_odom.heading
    sin, cos = math.sin(turn), math.cos(turn)
    return Pose2(in_map.x - cos * in_odom.x + sin * in_odom.y, in_map.y - sin * in_odom.x - cos * in_odom.y, turn)


class CbfNode(Node):
    def __init__(self, arguments: list[str]) -> None:
        super().__init__("cbf")
        command = shlex.split(self.declare_parameter("cbf", "cbf").value)
        is_stamped = self.declare_parameter("stamped_cmd_vel", False).value
        has_covariance = self.declare_parameter("pose_with_covariance", False).value
        self.pose_error_m = self.declare_parameter("pose_error_m", -1.0).value
        self.pose_error_rad = self.declare_parameter("pose_error_rad", -1.0).value

        self.odometry = self.create_publisher(Odometry, "odom", 10)
        self.transforms = TransformBroadcaster(self)
        if is_stamped:
            self.create_subscription(TwistStamped, "cmd_vel", self.on_stamped_twist, NEWEST_ONLY)
        else:
            self.create_subscription(Twist, "cmd_vel", self.on_twist, NEWEST_ONLY)
        if has_covariance:
            self.create_subscription(
                PoseWithCovarianceStamped, "pose", lambda it: self.on_pose(it.header, it.pose.pose), NEWEST_ONLY)
        else:
            self.create_subscription(PoseStamped, "pose", lambda it: self.on_pose(it.header, it.pose), NEWEST_ONLY)
        self.create_service(Trigger, "~/arm", lambda _, response: self.on_service("arm", response))
        self.create_service(Trigger, "~/stop", lambda _, response: self.on_service("stop", response))

        self.is_listening = False
        self.cbf = subprocess.Popen(
            [*command, "drive", *arguments, "--stream"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
        assert self.cbf.stdin and self.cbf.stdout
        self.to_cbf, self.from_cbf = self.cbf.stdin, self.cbf.stdout
        self.reader = threading.Thread(target=self.read_periods, daemon=True)
        self.reader.start()

    def close(self) -> int:
        """Stops the robot, and returns cbf's exit status."""
        self.send("stop")
        try:
            self.to_cbf.close()
        except OSError:
            pass  # cbf has ended already.
        self.reader.join()
        return self.cbf.wait()

    def send(self, line: str) -> bool:
        """A line that waited in the pipe while cbf started would look newer than it is, so none is sent before."""
        if not self.is_listening:
            return False
        try:
            print(line, file=self.to_cbf, flush=True)
        except OSError:
            return False
        return True

    def refuse(self, reason: str) -> None:
        self.get_logger().warning(reason, throttle_duration_sec=5.0)

    def age_s(self, header: Header) -> float:
        return float(self.get_clock().now().nanoseconds - Time.from_msg(header.stamp).nanoseconds) / 1e9

    def on_service(self, line: str, response: Trigger.Response) -> Trigger.Response:
        response.success = self.send(line)
        return response

    def on_twist(self, twist: Twist) -> None:
        speed, turn_rate = twist.linear.x, twist.angular.z
        if not (abs(speed) <= LARGEST_SPEED_M_S and abs(turn_rate) <= LARGEST_TURN_RATE_RAD_S):
            self.refuse("cmd_vel is no velocity in m/s and rad/s, so the robot brakes.")
            speed = turn_rate = 0.0
        self.send(f"velocity {speed} {turn_rate}")

    def on_stamped_twist(self, message: TwistStamped) -> None:
        has_stamp = Time.from_msg(message.header.stamp).nanoseconds != 0
        if has_stamp and self.age_s(message.header) > OLDEST_COMMAND_S:
            self.refuse(f"cmd_vel is more than {OLDEST_COMMAND_S} s old, and is left out.")
        else:
            self.on_twist(message.twist)

    def on_pose(self, header: Header, pose: Pose) -> None:
        place, q, age_s = pose.position, pose.orientation, self.age_s(header)
        is_rotation = abs(math.hypot(q.x, q.y, q.z, q.w) - 1) < 0.01
        is_sound = is_rotation and math.hypot(place.x, place.y) < LARGEST_COORDINATE_M
        if not (0 <= self.pose_error_m <= 10 and 0 <= self.pose_error_rad <= math.pi):
            self.refuse(
                "Poses are left out until pose_error_m and pose_error_rad bound them. A covariance is no bound.")
        elif header.frame_id != MAP:
            self.refuse(f"A pose is in the frame '{header.frame_id}', not '{MAP}', and is left out.")
        elif not is_sound or not 0 <= age_s <= OLDEST_POSE_S:
            self.refuse("A pose has a bad number, or a stamp that is not of this clock, and is left out.")
        else:
            heading = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
            self.send(f"fix {place.x} {place.y} {heading} {self.pose_error_m} {self.pose_error_rad} {age_s}")

    def read_periods(self) -> None:
        for line in self.from_cbf:
            self.is_listening = True
            try:
                self.publish(json.loads(line))
            except Exception as problem:  # The pipe must be drained whatever happens, or cbf would stall.
                if rclpy.ok():
                    self.refuse(f"A period could not be published: {problem!r}")

    def publish(self, period: dict[str, Any]) -> None:
        age_ns = round((time.time() - period["unix_time_s"]) * 1e9)
        stamp = Time(nanoseconds=max(0, self.get_clock().now().nanoseconds - age_ns)).to_msg()
        in_map, in_odom = Pose2.of(period), Pose2.of(period["wheels"])

        odometry = Odometry()
        odometry.header.stamp, odometry.header.frame_id, odometry.child_frame_id = stamp, MAP, BASE
        in_map.put(odometry.pose.pose.position, odometry.pose.pose.orientation)
        for index, name in ((0, "pose_error_m"), (7, "pose_error_m"), (35, "heading_error_rad")):
            odometry.pose.covariance[index] = float(UNKNOWN_ERROR if period[name] is None else period[name]) ** 2
        odometry.twist.twist.linear.x = float(period["wheels"]["speed_m_s"])
        odometry.twist.twist.angular.z = float(period["wheels"]["turn_rate_rad_s"])

        def transform(parent: str, child: str, pose: Pose2) -> TransformStamped:
            message = TransformStamped()
            message.header.stamp, message.header.frame_id, message.child_frame_id = stamp, parent, child
            pose.put(message.transform.translation, message.transform.rotation)
            return message

        odom_in_map = correction(in_map, in_odom)
        self.transforms.sendTransform([transform(MAP, ODOM, odom_in_map), transform(ODOM, BASE, in_odom)])
        self.odometry.publish(odometry)


def main() -> int:
    rclpy.init()
    node = CbfNode(remove_ros_args(sys.argv)[1:])
    try:
        while rclpy.ok() and node.cbf.poll() is None:
            rclpy.spin_once(node, timeout_sec=0.1)
    except (KeyboardInterrupt, ExternalShutdownException):
        pass
    finally:
        status = node.close()
        node.destroy_node()
        rclpy.try_shutdown()
    return status


if __name__ == "__main__":
    sys.exit(main())
