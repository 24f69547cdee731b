// The camera, lights and renderer. A frame is drawn only when something has changed.
import {
  Color,
  DirectionalLight,
  Fog,
  Group,
  HemisphereLight,
  PerspectiveCamera,
  Plane,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { CSS2DRenderer } from "three/addons/renderers/CSS2DRenderer.js";

/** @import {Intersection, Object3D} from "three" */
/** @import {Pose} from "./design.js" */

const SKY = new Color("#cfe3f3");
const TOWARDS_SUN = new Vector3(-0.42, 0.8, 0.72).normalize();
// Graphics cards work in floats, so the world is shifted to keep the camera this near their origin.
const MOST_DRIFT = 4096;
// In degrees.
const MAP_FIELD_OF_VIEW = 30;
const WALKING_FIELD_OF_VIEW = 55;

export class Stage {
  // Holds everything in world coordinates.
  world = new Group();
  // How far from the point looked at there is land to show.
  horizon = () => Infinity;
  // The size of the whole subject, which bounds the area that needs shadows.
  extent = Infinity;
  /** @type {(x: number, z: number) => number | undefined} Of the ground that is loaded. */
  heightAt = () => undefined;
  /** @type {number | undefined} The height of the character's eyes, while there is one. */ eye;
  onMove = () => {};
  beforeFrame = () => {};
  afterFrame = () => {};

  #scene = new Scene();
  #camera = new PerspectiveCamera(MAP_FIELD_OF_VIEW);
  #renderer = new WebGLRenderer({ antialias: true });
  #labels = new CSS2DRenderer();
  #sun = new DirectionalLight(new Color(0.76, 0.64, 0.44), Math.PI / TOWARDS_SUN.y);
  #fog = new Fog(SKY);
  #controls = new OrbitControls(this.#camera, this.#renderer.domElement);
  #queued = false;
  #overviewHeight = 0;
  #size = new Vector2(1, 1);

  /** @param {HTMLElement} parent */
  constructor(parent) {
    // The same light as in exported pictures.
    const sky = new HemisphereLight(
      new Color(0.31, 0.39, 0.53),
      new Color(0.45, 0.41, 0.38),
      Math.PI,
    );
    this.#scene.add(this.world, sky, this.#sun, this.#sun.target);
    this.#scene.background = SKY;
    this.#scene.fog = this.#fog;
    this.#renderer.shadowMap.enabled = this.#sun.castShadow = true;
    this.#sun.shadow.mapSize.set(4096, 4096);
    this.#sun.shadow.radius = 2;

    this.canvas = this.#renderer.domElement;
    this.canvas.tabIndex = 0;
    this.canvas.ariaLabel =
      "The map. Drag to turn, right-drag or arrow keys to pan, scroll to zoom.";
    this.#labels.domElement.className = "labels";
    parent.prepend(this.canvas, this.#labels.domElement);

    Object.assign(this.#controls, {
      screenSpacePanning: false,
      maxPolarAngle: 1.4,
      keyPanSpeed: 40,
    });
    this.#controls.listenToKeyEvents(this.canvas);
    this.#controls.addEventListener("change", () => {
      this.redraw();
      this.onMove();
    });
    const resize = () => {
      const { clientWidth: width, clientHeight: height } = parent;
      this.#renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
      this.#renderer.setSize(width, height);
      this.#labels.setSize(width, height);
      this.#size.set(width, height);
      this.#camera.aspect = width / Math.max(height, 1);
      this.redraw();
    };
    resize();
    new ResizeObserver(resize).observe(parent);
  }

  /** @returns {Pose} */
  get pose() {
    const controls = this.#controls;
    return {
      x: controls.target.x - this.world.position.x,
      z: controls.target.z - this.world.position.z,
      distance: controls.getDistance(),
      yaw: controls.getAzimuthalAngle(),
      pitch: controls.getPolarAngle(),
    };
  }

  set pose({ x, z, distance, yaw, pitch }) {
    const { target } = this.#controls;
    this.world.position.set(-x, 0, -z);
    target.set(0, target.y, 0);
    this.#camera.position.setFromSphericalCoords(distance, pitch, yaw).add(target);
    this.#controls.update();
    this.redraw();
  }

  /**
   * @param {number} height Of the point looked at, from afar.
   * @param {number} nearest
   * @param {number} farthest
   */
  limit(height, nearest, farthest) {
    this.#overviewHeight = height;
    this.#lookAtHeight(height);
    Object.assign(this.#controls, { minDistance: nearest, maxDistance: farthest });
    this.#controls.update();
  }

  /**
   * @param {number} size
   * @returns {Pose} A view of a square of this size around the origin.
   */
  overview(size) {
    const distance = size * Math.max(1.55, 2.2 / this.#camera.aspect);
    return { x: 0, z: 0, distance, yaw: Math.PI / 4, pitch: 0.9 };
  }

  /**
   * @param {MouseEvent} event
   * @param {Object3D[]} objects
   * @returns {Intersection | undefined} With its point in world coordinates.
   */
  pick(event, objects) {
    const [hit] = this.#rayThrough(event).intersectObjects(objects, false);
    hit?.point.sub(this.world.position);
    return hit;
  }

  /**
   * @param {MouseEvent} event
   * @param {number} height
   * @returns {Vector3 | undefined} The point under the pointer that has this height.
   */
  pickLevel(event, height) {
    const level = new Plane(new Vector3(0, 1, 0), -height);
    return this.#rayThrough(event)
      .ray.intersectPlane(level, new Vector3())
      ?.sub(this.world.position);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} z
   * @returns {{x: number, y: number} | undefined} In pixels, unless it is behind the camera.
   */
  toScreen(x, y, z) {
    const camera = this.#camera;
    const point = new Vector3(x, y, z)
      .add(this.world.position)
      .applyMatrix4(camera.matrixWorldInverse);
    if (!(point.z < -camera.near)) return undefined;
    point.applyMatrix4(camera.projectionMatrix);
    return { x: ((1 + point.x) * this.#size.x) / 2, y: ((1 - point.y) * this.#size.y) / 2 };
  }

  /** @returns {number} The metres that a pixel covers at the point looked at. */
  get pixelSize() {
    const height = 2 * this.#controls.getDistance() * Math.tan((this.#camera.fov * Math.PI) / 360);
    return height / this.#size.y;
  }

  /** @returns {number} How far from the point looked at anything is drawn. */
  get reach() {
    const horizon = this.horizon();
    const distance = this.#controls.getDistance();
    return Math.min(horizon, 6 * Math.max(distance, Math.min(this.extent, horizon)));
  }

  /**
   * @param {MouseEvent} event
   * @returns {Raycaster}
   */
  #rayThrough({ offsetX, offsetY }) {
    // Drawing brings these up to date, but a click can come before the frame.
    if (this.#queued) {
      this.#fitCamera();
      this.#scene.updateMatrixWorld();
    }
    const ray = new Raycaster();
    ray.setFromCamera(
      new Vector2((2 * offsetX) / this.#size.x - 1, 1 - (2 * offsetY) / this.#size.y),
      this.#camera,
    );
    return ray;
  }

  redraw() {
    if (this.#queued) return;
    this.#queued = true;
    requestAnimationFrame(() => {
      this.#draw();
      this.#queued = false;
    });
  }

  /** @param {number} height */
  #lookAtHeight(height) {
    this.#camera.position.y += height - this.#controls.target.y;
    this.#controls.target.y = height;
  }

  // The nearer the camera comes, the more it looks at the ground itself. It never goes under that.
  #keepAboveGround() {
    const { target, minDistance } = this.#controls;
    const { position } = this.#camera;
    /** @type {(point: Vector3) => number | undefined} */
    const under = ({ x, z }) => this.heightAt(x - this.world.position.x, z - this.world.position.z);
    const distance = this.#controls.getDistance();
    const nearness = Math.max(0, Math.min((16 - distance / minDistance) / 12, 1));
    const ground = under(target) ?? this.#overviewHeight;
    this.#lookAtHeight(this.eye ?? this.#overviewHeight + nearness * (ground - this.#overviewHeight));
    const lack = (under(position) ?? -Infinity) + minDistance / 8 - position.y;
    if (lack <= 0) return;
    if (this.eye === undefined) return this.#lookAtHeight(target.y + lack);
    position.sub(target).setY(position.y + lack).setLength(distance).add(target);
    this.#camera.lookAt(target);
  }

  #fitCamera() {
    this.#keepAboveGround();
    const distance = this.#controls.getDistance();
    this.#camera.fov = this.eye === undefined ? MAP_FIELD_OF_VIEW : WALKING_FIELD_OF_VIEW;
    this.#camera.near = distance / 20;
    this.#camera.far = distance + this.reach;
    this.#camera.updateProjectionMatrix();
    this.#camera.updateMatrixWorld();
  }

  #draw() {
    const { target } = this.#controls;
    if (Math.hypot(target.x, target.z) > MOST_DRIFT) {
      const drift = new Vector3(target.x, 0, target.z);
      for (const point of [target, this.#camera.position, this.world.position]) point.sub(drift);
    }
    const distance = this.#controls.getDistance();
    const horizon = this.horizon();
    const { reach } = this;
    this.#fog.near = distance + 0.3 * reach;
    this.#fog.far = distance + 0.75 * reach;
    this.#fitCamera();

    const radius = Math.min(
      (this.eye === undefined ? 1.2 : 8) * distance,
      horizon,
      0.75 * this.extent + Math.hypot(this.pose.x, this.pose.z),
    );
    const { shadow } = this.#sun;
    Object.assign(shadow.camera, {
      left: -radius,
      right: radius,
      bottom: -radius,
      top: radius,
      near: 0,
      far: 4 * radius,
    });
    shadow.camera.updateProjectionMatrix();
    shadow.normalBias = (4 * radius) / shadow.mapSize.x;
    shadow.bias = -0.0002;
    this.#sun.target.position.copy(target);
    this.#sun.position.copy(target).addScaledVector(TOWARDS_SUN, 2 * radius);

    this.beforeFrame();
    this.#renderer.render(this.#scene, this.#camera);
    this.#labels.render(this.#scene, this.#camera);
    this.afterFrame();
  }
}
